import { basename } from "node:path";
import type { Result } from "@greedi/mapreduce";
import * as bench from "../measure.ts";

type Output = Partial<Result> & { picks?: number[] };

/** A larger k takes minutes, and is run once. */
const TURNS_BY_K = new Map([
  [100, 3],
  [1000, 1],
]);

/** What people do instead: k-means on a sample, and then each centre's nearest row. */
export async function kMeans(files: { vectors?: string }): Promise<void> {
  const input = files.vectors ?? (await bench.embeddings(1_000_000));
  bench.printHeader(basename(input), "k", "Time", "Memory", "Loss");
  for (const [k, turns] of TURNS_BY_K) {
    const [ours, theirs] = await bench.race<Output>(
      [
        () => bench.select(input, `-k ${k}`),
        () => bench.timed([bench.PYTHON, bench.baseline("kmeans.py"), input, `${k}`]),
      ],
      turns,
    );
    // Two centres can have the same nearest row.
    const { loss } = await bench.evaluate(input, [...new Set(theirs.output.picks)]);
    bench.printRow(`greedi (${ours.output.algorithm})`, k, ...bench.cost(ours), ours.output.loss);
    bench.printRow("k-means", k, ...bench.cost(theirs), loss);
  }
}
