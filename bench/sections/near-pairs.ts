import { basename, join } from "node:path";
import * as bench from "../measure.ts";
import { onWorkers, WORKERS_HEADER } from "./cluster.ts";

const FLAGS = "-k 10% --algorithm neighbours";
const KEEP_A_TENTH =
  "import sys, numpy; x = numpy.load(sys.argv[1], 'r'); numpy.save(sys.argv[2], x[: len(x) // 10])";

/** Ten times the rows at the same share of picks. All pairs would take 100 times as long. */
export async function nearPairsGrowth(files: { vectors?: string }): Promise<void> {
  const whole = files.vectors ?? (await bench.embeddings(1_000_000));
  const tenth = join(bench.CACHE, `tenth-of-${basename(whole)}`);
  await bench.timed([bench.PYTHON, "-c", KEEP_A_TENTH, whole, tenth]);
  bench.printHeader(`Rows of ${basename(whole)}, ${FLAGS}`, "Time", "Memory", "Loss");
  const seconds: number[] = [];
  for (const input of [tenth, whole]) {
    const run = await bench.select(input, FLAGS);
    bench.printRow(run.output.n.toLocaleString("en"), ...bench.cost(run), run.output.loss);
    seconds.push(run.seconds);
  }
  console.log(`\nTen times the rows take ${(seconds[1] / seconds[0]).toFixed(1)} times as long.`);
}

/** So little memory that the reducer cannot hold the pairs of a million rows at once. */
export async function nearPairsOnWorkers(files: { vectors?: string }): Promise<void> {
  const input = files.vectors ?? (await bench.embeddings(1_000_000));
  bench.printHeader(basename(input), ...WORKERS_HEADER);
  await onWorkers("k = 10%, two workers, 512 MiB", 2, input, `${FLAGS} --memory 512MiB`);
}
