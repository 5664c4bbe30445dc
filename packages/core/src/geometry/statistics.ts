import type { Arena, Vectors } from "@greedi/kernels";
import { type Rows, sliceRows } from "../rows.ts";
import type { Extent, Metric, ObjectiveSettings, Statistics } from "../settings.ts";
import { MomentSums } from "./moments.ts";
import { Space } from "./space.ts";

/** All the rows of a data set, from the start on every call. */
export type RowPass = () => AsyncIterable<Rows>;

/** Small enough to stay in cache, and to bound what sparse rows grow to when they are made dense. */
const VALUES_AT_ONCE = 2 ** 17;

async function visitAll(
  space: Space,
  pass: RowPass,
  visit: (vectors: Vectors) => void,
): Promise<void> {
  const step = Math.ceil(VALUES_AT_ONCE / space.width);
  for await (const rows of pass()) {
    for (let start = 0; start < rows.count; start += step) {
      space.arena.scoped(() =>
        visit(space.load(sliceRows(rows, start, Math.min(start + step, rows.count)))),
      );
    }
  }
}

async function standardization(raw: Space, input: RowPass): Promise<Float64Array> {
  const sums = new MomentSums(raw);
  await visitAll(raw, input, (vectors) => sums.add(vectors, 1));
  const { mean, weight } = sums.finish();
  const squares = new Float64Array(raw.width);
  const point = raw.arena.point(raw.width);
  await visitAll(raw, input, (vectors) => {
    for (let row = 0; row < vectors.count; row++) {
      vectors.decode(row, point);
      for (let j = 0; j < point.length; j++) squares[j] += (point[j] - mean[j]) ** 2;
    }
  });
  return Float64Array.from([
    ...mean,
    ...squares.map((square) => (square > 0 ? Math.sqrt(weight / square) : 1)),
  ]);
}

async function measureExtent(space: Space, input: RowPass, represented: RowPass): Promise<Extent> {
  const sums = new MomentSums(space);
  await visitAll(space, represented, (vectors) => sums.add(vectors, 1));
  const moments = sums.finish();
  const mean = space.arena.point(space.width, moments.mean);
  let farthest = 0;
  for (const pass of new Set([input, represented])) {
    await visitAll(space, pass, (vectors) => {
      farthest = Math.max(farthest, vectors.farthestFrom(mean));
    });
  }
  return { ...moments, radius: Math.sqrt(farthest) };
}

/** Adds to `known` what the normalization and the metrics need, in a few passes. Batch boundaries change nothing. */
export async function computeStatistics(
  arena: Arena,
  settings: ObjectiveSettings,
  known: Omit<Statistics, "extents">,
  input: RowPass,
  represented: RowPass = input,
): Promise<Statistics> {
  const statistics: Statistics = { ...known, extents: {} };
  if (settings.normalize === "standardize") {
    statistics.columnTerms = await standardization(
      new Space(arena, "sqeuclidean", "none", statistics),
      input,
    );
  }
  for (const metric of new Set<Metric | undefined>(settings.terms.map((term) => term.metric))) {
    if (metric === undefined || metric === "precomputed") continue;
    const space = new Space(arena, metric, settings.normalize, statistics);
    statistics.extents[metric] = await measureExtent(space, input, represented);
  }
  return statistics;
}
