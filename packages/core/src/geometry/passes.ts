// One pass over some of the rows, for the statistics of all of them. A pass is plain data and so
// are its sums, which lets tasks share the rows out. How the rows are cut into batches changes
// nothing, to the last bit.
import type { Arena, Vectors } from "@greedi/kernels";
import { sliceRows } from "../rows.ts";
import type { Metric, Moments, Normalization, Statistics } from "../settings.ts";
import type { WeightedRows } from "./demand.ts";
import { MomentSums } from "./moments.ts";
import { Space } from "./space.ts";

/** Small enough to stay in cache, and to bound what sparse rows grow to when made dense. */
const VALUES_AT_ONCE = 2 ** 17;

/** The space in which the rows are seen, and the sums that are wanted. */
export interface Pass extends Pick<Statistics, "width" | "columnTerms"> {
  metric: Metric;
  normalize: Normalization;
  /** The moments without the rows' weights. */
  plain?: boolean;
  /** The moments with them, summed about `origin` if it is given. */
  weighted?: { origin?: Float64Array };
  /** The largest squared distance to this point. */
  farthestFrom?: Float64Array;
  /** Each column's squared deviations from this point. */
  deviationsFrom?: Float64Array;
}

export interface PassSums {
  plain?: Moments;
  /** Rows without weights give a weight of 0. */
  weighted?: Moments;
  farthest: number;
  deviations?: Float64Array;
}

function addDeviations(
  space: Space,
  vectors: Vectors,
  mean: Float64Array,
  sums: Float64Array,
): void {
  const point = space.arena.point(space.width);
  for (let row = 0; row < vectors.count; row++) {
    vectors.decode(row, point);
    for (let j = 0; j < point.length; j++) sums[j] += (point[j] - mean[j]) ** 2;
  }
}

export async function sumOver(
  arena: Arena,
  pass: Pass,
  batches: AsyncIterable<WeightedRows> | WeightedRows[],
): Promise<PassSums> {
  const { width, columnTerms, deviationsFrom } = pass;
  const statistics = { represented: 0, width, columnTerms, extents: {} };
  const space = new Space(arena, pass.metric, pass.normalize, statistics);
  const plain = pass.plain ? new MomentSums(space) : undefined;
  const weighted = pass.weighted && new MomentSums(space, pass.weighted.origin);
  const deviations = deviationsFrom && new Float64Array(space.width);
  let farthest = 0;

  const visit = (vectors: Vectors, weights?: Float64Array): void => {
    plain?.add(vectors);
    if (weights) weighted?.add(vectors, weights);
    const center = pass.farthestFrom && arena.point(space.width, pass.farthestFrom);
    if (center) farthest = Math.max(farthest, vectors.farthestFrom(center));
    if (deviationsFrom && deviations) addDeviations(space, vectors, deviationsFrom, deviations);
  };
  const step = Math.ceil(VALUES_AT_ONCE / space.width);
  for await (const rows of batches) {
    for (let start = 0; start < rows.count; start += step) {
      const end = Math.min(start + step, rows.count);
      const weights = rows.weights?.subarray(start, end);
      arena.scoped(() => visit(space.load(sliceRows(rows, start, end)), weights));
    }
  }
  return { plain: plain?.finish(), weighted: weighted?.finish(), farthest, deviations };
}

/** The moments of two sets together (Chan, Golub and LeVeque). */
function mergedMoments(a?: Moments, b?: Moments): Moments | undefined {
  if (!a || !b || b.weight === 0) return a;
  if (a.weight === 0) return b;
  const weight = a.weight + b.weight;
  const share = b.weight / weight;
  let squaredGap = 0;
  const mean = a.mean.map((value, j) => {
    const gap = b.mean[j] - value;
    squaredGap += gap * gap;
    return value + share * gap;
  });
  return { weight, mean, spread: a.spread + b.spread + a.weight * share * squaredGap };
}

/** The sums of one pass over two sets of rows. The rounding depends on the order of merging. */
export function mergedSums(a: PassSums, b: PassSums): PassSums {
  return {
    plain: mergedMoments(a.plain, b.plain),
    weighted: mergedMoments(a.weighted, b.weighted),
    farthest: Math.max(a.farthest, b.farthest),
    deviations: a.deviations?.map((sum, j) => sum + (b.deviations?.[j] ?? 0)),
  };
}
