import { type Dataset, sum } from "@greedi/core";
import { type JobOptions, type Result, runEmbedded } from "@greedi/mapreduce";

/** One line of a plot. */
export interface Contender {
  name: string;
  options: JobOptions;
  /** How many seeds to run. 1 where the seed changes nothing. */
  seeds: number;
}

/** One place on a plot's x axis. */
export interface Step {
  x: number;
  dataset: Dataset;
  options: JobOptions;
  /** What the values are divided by, and how the table shows that. */
  baseline: { value: number; text?: string };
}

export interface Point {
  contender: string;
  x: number;
  /** For each seed: the value as a fraction of the baseline. */
  ratios: number[];
  results: Result[];
}

export interface Panel {
  title: string;
  xLabel: string;
  baselineLabel: string;
  steps: Step[];
  points: Point[];
}

export const mean = (values: number[]): number => sum(values) / values.length;

/** Without the medoid pass and the certificate, which the paper's algorithms do not have. */
export function run(dataset: Dataset, options: JobOptions): Promise<Result> {
  return runEmbedded(
    { dataset, options: { refine: false, certify: false, ...options } },
    { threads: 1 },
  );
}

/** Centralized Greedy's value, as a baseline. */
export async function greedy(dataset: Dataset, options: JobOptions): Promise<Step["baseline"]> {
  return { value: (await run(dataset, { ...options, algorithm: "greedy", shards: 1 })).value };
}

export async function sweep(panel: Omit<Panel, "points">, contenders: Contender[]): Promise<Panel> {
  const points: Point[] = [];
  for (const { name, options, seeds } of contenders) {
    const started = performance.now();
    for (const step of panel.steps) {
      const results: Result[] = [];
      for (let seed = 0; seed < seeds; seed++)
        results.push(await run(step.dataset, { ...step.options, ...options, seed }));
      points.push({
        contender: name,
        x: step.x,
        results,
        ratios: results.map(({ value }) => value / step.baseline.value),
      });
    }
    console.error(`${panel.title}: ${name}, ${Math.round((performance.now() - started) / 1000)} s`);
  }
  return { ...panel, points };
}

export function pointsOf(panels: Panel[], contender: string): Point[] {
  return panels.flatMap(({ points }) => points.filter((point) => point.contender === contender));
}
