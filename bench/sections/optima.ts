// How close the picks and the bounds come to published optima, and what refining costs.
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Dataset } from "@greedi/core";
import { arrayDataset } from "@greedi/formats";
import { type JobOptions, type Result, runEmbedded } from "@greedi/mapreduce";
import * as bench from "../measure.ts";

interface Instance {
  dataset: Dataset;
  options: JobOptions;
  /** Turns a mean loss into the published total. */
  rows: number;
}

function numbersIn(text: string): number[] {
  return text.trim().split(/\s+/).map(Number);
}

/** An OR-Library graph: sizes and k, then edges. Of two lines for an edge the last counts. */
function pMedian(text: string): Instance {
  const [n, edges, k, ...ends] = numbersIn(text);
  const matrix = Array.from({ length: n }, () => new Float64Array(n).fill(Infinity));
  for (let edge = 0; edge < edges; edge++) {
    const [a, b, length] = ends.slice(3 * edge, 3 * edge + 3);
    matrix[a - 1][b - 1] = length;
    matrix[b - 1][a - 1] = length;
  }
  for (const [node, row] of matrix.entries()) row[node] = 0;
  for (const [via, onward] of matrix.entries()) {
    for (const row of matrix) {
      for (let to = 0; to < n; to++) row[to] = Math.min(row[to], row[via] + onward[to]);
    }
  }
  return { dataset: arrayDataset(matrix), options: { k, metric: "distances" }, rows: n };
}

function pointsOf(text: string): number[][] {
  const lines = text.split("\n").filter((line) => /^\s*\d/.test(line));
  return lines.map((line) => numbersIn(line).slice(1));
}

/** TSPLIB's points. */
function points(k: number): (text: string) => Instance {
  return (text) => {
    const all = pointsOf(text);
    return { dataset: arrayDataset(all), options: { k, metric: "euclidean" }, rows: all.length };
  };
}

/** The same, with every distance rounded down, as those optima have it. */
function flooredPoints(k: number): (text: string) => Instance {
  return (text) => {
    const all = pointsOf(text);
    const matrix = all.map(([x, y]) =>
      Float32Array.from(all, ([u, v]) => Math.floor(Math.sqrt((x - u) ** 2 + (y - v) ** 2))),
    );
    return { dataset: arrayDataset(matrix), options: { k, metric: "distances" }, rows: all.length };
  };
}

/** An OR-Library set cover: its sizes, the sets' costs, and for each item the sets that hold it. */
function setCover(text: string): Instance {
  const numbers = numbersIn(text);
  const [items, count] = numbers.splice(0, 2);
  const cost = numbers.splice(0, count);
  const sets = cost.map((): number[] => []);
  for (let item = 0; item < items; item++) {
    const [holders] = numbers.splice(0, 1);
    for (const set of numbers.splice(0, holders)) sets[set - 1].push(item);
  }
  const dataset = arrayDataset({ sets }, { attributes: { cost } });
  return { dataset, options: { target: 1, cost: "cost" }, rows: items };
}

/** docs/experiments.md credits these values. */
const PUBLISHED: [file: string, read: (text: string) => Instance, optimum: number][] = [
  ["pmed1.txt", pMedian, 5819],
  ["pmed5.txt", pMedian, 1355],
  ["pmed10.txt", pMedian, 1255],
  ["pmed15.txt", pMedian, 1729],
  ["pmed19.txt", pMedian, 2845],
  ["pmed25.txt", pMedian, 1828],
  ["pmed30.txt", pMedian, 1989],
  ["pmed34.txt", pMedian, 3013],
  ["pmed38.txt", pMedian, 11060],
  ["pmed40.txt", pMedian, 5128],
  ["fl1400.tsp", points(100), 16551.2],
  ["fl1400.tsp", points(500), 4047.9],
  ["pcb3038.tsp", flooredPoints(100), 351500],
  ["rl5934.tsp", flooredPoints(200), 1805530],
  ["scp42.txt", setCover, 512],
  ["scp51.txt", setCover, 253],
  ["scp61.txt", setCover, 138],
  ["scpa1.txt", setCover, 253],
  ["scpb1.txt", setCover, 69],
  ["scpc1.txt", setCover, 227],
];

export async function optima(folder?: string): Promise<void> {
  if (!folder) {
    console.log("\noptima: give --optima FOLDER, with the files that docs/experiments.md names");
    return;
  }
  bench.printHeader(
    "Instance",
    "k",
    "Optimum",
    "Default",
    "`--refine`",
    "With `--certify`",
    "Bound",
  );
  for (const [file, read, optimum] of PUBLISHED) {
    const name = file.replace(/\.\w+$/, "");
    if (!existsSync(join(folder, file))) {
      bench.printRow(name, "", String(optimum), "not in the folder", "", "", "");
      continue;
    }
    const { dataset, options, rows } = read(readFileSync(join(folder, file), "utf8"));
    const results: Result[] = [];
    for (const more of [{}, { refine: true }, { refine: true, certify: true }]) {
      results.push(await runEmbedded({ dataset, options: { ...options, ...more } }));
    }
    const excesses = results.map(({ cost, loss = 0 }) => (cost ?? rows * loss) / optimum - 1);
    const { costLowerBound, lossLowerBound = 0 } = results[2];
    bench.printRow(
      name,
      options.k ?? "",
      optimum.toLocaleString("en-US"),
      ...excesses.map((excess) => `+${(100 * excess).toFixed(2)}%`.replace("+-0.00", "+0.00")),
      `${((100 * (costLowerBound ?? rows * lossLowerBound)) / optimum).toFixed(2)}%`,
    );
  }
}

type Contenders = Record<string, () => Promise<bench.Run<Partial<Result>>>>;

/** Each one's time is also given as a multiple of the first's. */
async function compare(title: string, contenders: Contenders): Promise<void> {
  bench.printHeader(title, "Time", "Memory", "Times the first", "Loss", "Least possible");
  const runs = await bench.race(Object.values(contenders), 3);
  for (const [place, name] of Object.keys(contenders).entries()) {
    const { seconds, output } = runs[place];
    const ratio = (seconds / runs[0].seconds).toFixed(2);
    bench.printRow(name, ...bench.cost(runs[place]), ratio, output.loss, output.lossLowerBound);
  }
}

export async function refineVectors(file?: string): Promise<void> {
  const vectors =
    file ?? (await bench.generated("clusters --rows 10000 --dimensions 784 --type u8"));
  const numPy = [bench.PYTHON, bench.baseline("facility_location.py"), vectors, "100"];
  await compare("Vectors, k = 100", {
    "NumPy Greedy": () => bench.timed(numPy),
    "`--refine`": () => bench.select(vectors, "-k 100 --refine"),
    "`--refine --certify`": () => bench.select(vectors, "-k 100 --refine --certify"),
  });
}

export async function refinePlaces(): Promise<void> {
  const url = new URL("../../node_modules/vega-datasets/data/zipcodes.csv", import.meta.url);
  const run = (more: string) => () =>
    bench.select(
      fileURLToPath(url),
      `--columns latitude,longitude --metric haversine -k 50${more}`,
    );
  await compare("42,049 postal codes, k = 50", {
    "The default": run(""),
    "`--no-refine`": run(" --no-refine"),
    "`--refine`": run(" --refine"),
    "`--refine --certify`": run(" --refine --certify"),
  });
}
