import { spawnSync } from "node:child_process";
import { basename, join } from "node:path";
import type { Result } from "@greedi/mapreduce";
import * as bench from "../measure.ts";

const { baseline, cost, PYTHON, printRow, select, timed } = bench;
/** The other libraries may live in a Python of their own. */
const PEERS_PYTHON = process.env.PEERS_PYTHON ?? PYTHON;
const K = "100";

type Output = Partial<Result> & { picks?: number[] };
type Contenders = Record<string, () => Promise<bench.Run<Output>>>;

async function compare(input: string, measure: "loss" | "value", quick: Contenders): Promise<void> {
  const report = async (name: string, run: bench.Run<Output>): Promise<void> => {
    const { picks } = run.output;
    printRow(
      name,
      ...cost(run),
      (picks ? await bench.evaluate(input, [...new Set(picks)]) : run.output)[measure],
    );
  };
  bench.printHeader(basename(input), "Time", "Memory", measure);
  const runs = await bench.race(Object.values(quick), 5);
  for (const [place, name] of Object.keys(quick).entries()) await report(name, runs[place]);
  for (const library of ["apricot", "submodlib"]) {
    if (spawnSync(PEERS_PYTHON, ["-c", `import ${library}`]).status !== 0)
      printRow(library, "not installed", "", "");
    else
      await report(library, await timed([PEERS_PYTHON, baseline("peers.py"), library, input, K]));
  }
}

export async function peers(files: { vectors?: string; sets?: string }): Promise<void> {
  const vectors =
    files.vectors ?? (await bench.generated("clusters --rows 10000 --dimensions 784 --type u8"));
  await compare(vectors, "loss", {
    greedi: () => select(vectors, `-k ${K}`),
    "greedi `--algorithm greedy`": () => select(vectors, `-k ${K} --algorithm greedy`),
    NumPy: () => timed([PYTHON, baseline("facility_location.py"), vectors, K]),
    "k-means": () => timed([PYTHON, baseline("kmeans.py"), vectors, K]),
  });

  const sets = files.sets ?? (await bench.generated("sets --rows 990002"));
  const binary = join(bench.CACHE, "coverage");
  await timed([
    "g++",
    "-O3",
    "-march=native",
    "-std=c++17",
    baseline("coverage.cpp"),
    "-o",
    binary,
  ]);
  await compare(sets, "value", {
    greedi: () => select(sets, `-k ${K}`),
    "C++": () => timed([binary, sets, K]),
  });
}
