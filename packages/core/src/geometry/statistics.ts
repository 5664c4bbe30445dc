import {
  type Extent,
  isVectorMetric,
  type Moments,
  type ObjectiveSettings,
  type Statistics,
} from "../settings.ts";
import type { Pass, PassSums } from "./passes.ts";

/** Takes a pass over all the rows of a data set. All have weights, or none. */
export type PassOver = (pass: Pass) => Promise<PassSums>;

/** The columns' means, and then the reciprocals of their deviations. Weights play no part. */
async function standardization(width: number, input: PassOver): Promise<Float64Array> {
  const raw: Pass = { metric: "sqeuclidean", normalize: "none", width };
  const { mean, weight } = (await input({ ...raw, plain: true })).plain as Moments;
  const squares = (await input({ ...raw, deviationsFrom: mean })).deviations as Float64Array;
  const scales = squares.map((square) => (square > 0 ? Math.sqrt(weight / square) : 1));
  return Float64Array.from([...mean, ...scales]);
}

/** The moments are weighted. The radius is not: it reaches from the plain mean to every row. */
async function measureExtent(space: Pass, input: PassOver, represented: PassOver): Promise<Extent> {
  const first = await represented({ ...space, plain: true, weighted: {} });
  const plain = first.plain as Moments;
  const rough = first.weighted as Moments;
  // A light first row may lie far from the heavy ones, so their sums are taken again from amid
  // them.
  const weighted = rough.weight > 0 ? { origin: rough.mean } : undefined;
  const reach = { ...space, farthestFrom: plain.mean };
  const second = await represented({ ...reach, weighted });
  const others = input === represented ? second : await input(reach);
  const radius = Math.sqrt(Math.max(second.farthest, others.farthest));
  return { ...(second.weighted ?? plain), radius };
}

/** Adds to `known` what the normalization and the metrics need, in a few passes. */
export async function computeStatistics(
  { normalize, terms }: ObjectiveSettings,
  known: Omit<Statistics, "extents">,
  input: PassOver,
  represented: PassOver = input,
): Promise<Statistics> {
  const { width } = known;
  const columnTerms = normalize === "standardize" ? await standardization(width, input) : undefined;
  const statistics: Statistics = { ...known, columnTerms, extents: {} };
  for (const metric of new Set(terms.map((term) => term.metric))) {
    if (!isVectorMetric(metric)) continue;
    const space = { metric, normalize, width, columnTerms };
    statistics.extents[metric] = await measureExtent(space, input, represented);
  }
  return statistics;
}
