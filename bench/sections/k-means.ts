import { basename } from "node:path";
import type { Result } from "@greedi/mapreduce";
import * as bench from "../measure.ts";

type Output = Partial<Result> & { picks?: number[] };

/** k-means is too slow to pick a tenth of more rows than this. */
const MOST_ROWS_FOR_A_TENTH = 100_000;

/** Prints both rows, and returns the input's number of rows. */
async function compare(input: string, k: number, turns: number): Promise<number> {
  const [ours, theirs] = await bench.race<Output>(
    [
      () => bench.select(input, `-k ${k}`),
      () => bench.timed([bench.PYTHON, bench.baseline("kmeans.py"), input, `${k}`]),
    ],
    turns,
  );
  // Two centres can have the same nearest row.
  const { loss, n } = await bench.evaluate(input, [...new Set(theirs.output.picks)]);
  bench.printRow(`greedi (${ours.output.algorithm})`, k, ...bench.cost(ours), ours.output.loss);
  bench.printRow("k-means", k, ...bench.cost(theirs), loss);
  return n;
}

/** What people do instead: k-means on a sample, and then each centre's nearest row. */
export async function kMeans(files: { vectors?: string }): Promise<void> {
  const input = files.vectors ?? (await bench.embeddings(1_000_000));
  bench.printHeader(basename(input), "k", "Time", "Memory", "Loss");
  const rows = await compare(input, 100, 3);
  // A larger k takes long, and is run once.
  await compare(input, 1000, 1);
  if (rows <= MOST_ROWS_FOR_A_TENTH) await compare(input, Math.round(rows / 10), 1);
}
