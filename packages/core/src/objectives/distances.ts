// Exact distances under a term's metric, whatever form its rows have.
import type { Demand } from "../geometry/demand.ts";
import { InvertedIndex, loadSparse, sparseMetric } from "../geometry/sparse.ts";
import { type Rows, rowEnd } from "../rows.ts";
import type { Metric } from "../settings.ts";
import type { DistanceTable } from "./nearest-table.ts";
import { type ObjectiveContext, spaceOf } from "./objective.ts";

/** The distance from a row of one list to a row of another. */
export type PairDistance = (from: number, to: number) => number;

/** No two rows are further apart. */
export function maxDistanceOf(context: ObjectiveContext): number {
  return context.metric === "jaccard" ? 1 : spaceOf(context).maxDistance;
}

/** It is fastest while `to` stays the same. Dense rows take room in the arena. */
export function pairDistance(from: Rows, to: Rows, context: ObjectiveContext): PairDistance {
  const metric = context.metric as Metric;
  const { normalize, terms } = context.settings;
  if (metric === "jaccard" || terms.some(({ isSparse }) => isSparse)) {
    const these = loadSparse(from, metric, normalize);
    const those = to === from ? these : loadSparse(to, metric, normalize);
    const measure = sparseMetric(metric);
    return (a, b) =>
      measure(these.squaredDistance(a, those, b), these.squaredLengths[a], those.squaredLengths[b]);
  }
  const space = spaceOf(context);
  const these = space.load(from);
  const those = to === from ? these : space.load(to);
  const point = space.arena.point(space.width);
  let decoded = -1;
  return (a, b) => {
    if (decoded !== b) those.decode(b, point);
    decoded = b;
    return space.distance(these, a, point.byteOffset, space.penaltyOf(those, b));
  };
}

/** The distance from a row of a matrix to one of its columns. An absent pair is infinitely far. */
export function matrixDistance(rows: Rows): PairDistance {
  return (row, column) => {
    const start = rowEnd(rows, row - 1);
    const end = rowEnd(rows, row);
    const place = rows.kind === "dense" ? column : rows.items.subarray(start, end).indexOf(column);
    return place < 0 ? Number.POSITIVE_INFINITY : (rows.values?.[start + place] as number);
  };
}

/** Each demand row's weight, part after part. */
function weightsOf(demand: Demand, parts: { weights?: Float64Array }[]): Float64Array {
  const all = new Float64Array(demand.reduce((total, { count }) => total + count, 0));
  let at = 0;
  for (const [place, { count, weight }] of demand.entries()) {
    const { weights } = parts[place];
    for (let row = 0; row < count; row++) all[at++] = weight * (weights ? weights[row] : 1);
  }
  return all;
}

/** The distances from sparse candidates, or sets, to the demand rows, which it holds. */
export function sparseTable(candidates: Rows, context: ObjectiveContext): DistanceTable {
  const { demand, settings, statistics } = context;
  const metric = context.metric as Metric;
  const parts = demand.map((part) => {
    const rows = part.load();
    return { vectors: loadSparse(rows, metric, settings.normalize), weights: rows.weights };
  });
  const index = new InvertedIndex(
    parts.map(({ vectors }) => vectors),
    statistics.width,
  );
  const from = loadSparse(candidates, metric, settings.normalize);
  const measure = sparseMetric(metric);
  const weights = weightsOf(demand, parts);
  // A candidate's gain is nearly always asked for just before it is added.
  let latest = { candidate: -1, distances: weights };
  return {
    rowCount: weights.length,
    weights,
    maxDistance: maxDistanceOf(context),
    from(candidate) {
      if (latest.candidate !== candidate) {
        latest = { candidate, distances: index.distancesFrom(from, candidate, measure) };
      }
      return latest;
    },
  };
}
