import type { Arena, Vectors } from "@greedi/kernels";
import { sliceRows } from "../rows.ts";
import type { Extent, Metric, ObjectiveSettings, Statistics } from "../settings.ts";
import { isVectorMetric } from "../settings.ts";
import type { WeightedRows } from "./demand.ts";
import { MomentSums } from "./moments.ts";
import { Space } from "./space.ts";

/** All the rows of a data set, from the start on every call. All have weights, or none. */
export type RowPass = () => AsyncIterable<WeightedRows>;

/** Small enough to stay in cache, and to bound what sparse rows grow to when made dense. */
const VALUES_AT_ONCE = 2 ** 17;

async function visitAll(
  space: Space,
  pass: RowPass,
  visit: (vectors: Vectors, weights?: Float64Array) => void,
): Promise<void> {
  const step = Math.ceil(VALUES_AT_ONCE / space.width);
  for await (const rows of pass()) {
    for (let start = 0; start < rows.count; start += step) {
      const end = Math.min(start + step, rows.count);
      const weights = rows.weights?.subarray(start, end);
      space.arena.scoped(() => visit(space.load(sliceRows(rows, start, end)), weights));
    }
  }
}

/** The columns' means, and then the reciprocals of their deviations. Weights play no part. */
async function standardization(raw: Space, input: RowPass): Promise<Float64Array> {
  const sums = new MomentSums(raw);
  await visitAll(raw, input, (vectors) => sums.add(vectors));
  const { mean, weight } = sums.finish();
  const squares = new Float64Array(raw.width);
  const point = raw.arena.point(raw.width);
  await visitAll(raw, input, (vectors) => {
    for (let row = 0; row < vectors.count; row++) {
      vectors.decode(row, point);
      for (let j = 0; j < point.length; j++) squares[j] += (point[j] - mean[j]) ** 2;
    }
  });
  const scales = squares.map((square) => (square > 0 ? Math.sqrt(weight / square) : 1));
  return Float64Array.from([...mean, ...scales]);
}

/** The moments are weighted. The radius is not: it reaches from the plain mean to every row. */
async function measureExtent(space: Space, input: RowPass, represented: RowPass): Promise<Extent> {
  const plainSums = new MomentSums(space);
  const roughSums = new MomentSums(space);
  await visitAll(space, represented, (vectors, weights) => {
    plainSums.add(vectors);
    if (weights) roughSums.add(vectors, weights);
  });
  const plain = plainSums.finish();
  const rough = roughSums.finish();
  const mean = space.arena.point(space.width, plain.mean);
  // A light first row may lie far from the heavy ones, so their sums are taken again from amid them.
  const weightedSums = rough.weight > 0 ? new MomentSums(space, rough.mean) : undefined;
  let farthest = 0;
  for (const pass of new Set([input, represented])) {
    await visitAll(space, pass, (vectors, weights) => {
      farthest = Math.max(farthest, vectors.farthestFrom(mean));
      if (pass === represented) weightedSums?.add(vectors, weights);
    });
  }
  return { ...(weightedSums?.finish() ?? plain), radius: Math.sqrt(farthest) };
}

/**
 * Adds to `known` what the normalization and the metrics need, in a few passes. Batch boundaries
 * change nothing.
 */
export async function computeStatistics(
  arena: Arena,
  settings: ObjectiveSettings,
  known: Omit<Statistics, "extents">,
  input: RowPass,
  represented: RowPass = input,
): Promise<Statistics> {
  const statistics: Statistics = { ...known, extents: {} };
  if (settings.normalize === "standardize") {
    const raw = new Space(arena, "sqeuclidean", "none", statistics);
    statistics.columnTerms = await standardization(raw, input);
  }
  for (const metric of new Set<Metric | undefined>(settings.terms.map((term) => term.metric))) {
    if (!isVectorMetric(metric)) continue;
    const space = new Space(arena, metric, settings.normalize, statistics);
    statistics.extents[metric] = await measureExtent(space, input, represented);
  }
  return statistics;
}
