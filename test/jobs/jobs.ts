import { arrayDataset } from "@greedi/formats";
import { type JobInput, type JobOptions, type Result, runEmbedded } from "@greedi/mapreduce";
import { expect } from "vitest";
import {
  type Data,
  expectAtMost,
  expectClose,
  isFeasible,
  lossFunction,
  range,
  sum,
  valueFunction,
} from "../reference/index.ts";

export function jobOf(
  { rows, represent, columns, representColumns, itemWeights }: Data,
  options: JobOptions,
): JobInput {
  const isSets = options.objective === "coverage" || options.mix?.coverage;
  const elements = isSets
    ? { sets: rows.map((row) => range(row.length).filter((item) => row[item])) }
    : rows;
  return {
    dataset: arrayDataset(elements, {
      attributes: columns,
      itemWeights: itemWeights && { ...itemWeights },
    }),
    represent: represent && arrayDataset(represent, { attributes: representColumns }),
    options,
  };
}

export const picksOf = ({ selected }: Result): number[] => selected.map(({ index }) => index);

/**
 * Unit vectors are rounded, so between them even a value that should be 0 is judged on this scale.
 */
export const leastScale = ({ metric, normalize }: Result): number =>
  metric === "cosine" || normalize !== "none" ? 1e-5 : 0;

/** The options, with the weight of the scores that the job measured if it was given none. */
export function withParametersOf({ parameters }: Result, options: JobOptions): JobOptions {
  return options.scores ? { scoreWeight: parameters.scoreWeight, ...options } : options;
}

/**
 * What holds for every result: it is feasible, and each of its numbers is the reference's on the
 * whole input.
 */
export function expectTrue(
  result: Result,
  data: Data,
  options: JobOptions,
  f = valueFunction(data, withParametersOf(result, options)),
): void {
  const picks = picksOf(result);
  expect(isFeasible(data, options, picks), `[${picks}] is feasible`).toBe(true);
  expect(result.n).toBe(data.rows.length);
  const values = range(picks.length + 1).map((length) => f(picks.slice(0, length)));
  const scale = Math.max(...values.map(Math.abs), leastScale(result));
  expectClose(result.value, values[picks.length], 1e-7, scale);
  for (const [i, { gain }] of result.selected.entries())
    expectClose(gain, values[i + 1] - values[i], 1e-7, scale);
  if (result.upperBound !== undefined) expectAtMost(result.value, result.upperBound);
  const hasLoss = ["facility-location", "k-center"].includes(result.objective);
  if (!hasLoss || options.metric === "precomputed" || picks.length === 0) return;
  const loss = lossFunction(data, options)(picks);
  expectClose(result.loss as number, loss, 1e-7, loss + leastScale(result));
  if (options.initial?.length) return;
  const served = options.metric === "distances" ? data.rows[0] : (data.represent ?? data.rows);
  const clustered = sum(result.selected.map(({ clusterSize }) => clusterSize as number));
  expect(clustered + (result.unserved ?? 0)).toBe(served.length);
  if (!options.weights || result.unserved) return;
  const weights = (data.representColumns ?? data.columns)[options.weights] as number[];
  expectClose(sum(result.selected.map(({ clusterWeight }) => clusterWeight)), sum(weights));
}

/** Runs a job on the embedded runner, and checks its result against the reference. */
export async function run(data: Data, options: JobOptions): Promise<Result> {
  try {
    const result = await runEmbedded(jobOf(data, options), { threads: 1 });
    expectTrue(result, data, options);
    return result;
  } catch (error) {
    (error as Error).message += `, with ${JSON.stringify(options)}`;
    throw error;
  }
}

/** Sets of one item each, so that a selection is worth the sum of these. */
export function additive(worth: number[], columns?: Data["columns"]): Data {
  return {
    rows: worth.map((_, a) => worth.map((_, b) => Number(a === b))),
    itemWeights: worth,
    columns,
  };
}
