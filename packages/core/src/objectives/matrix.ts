// An input whose row a holds the distances, or the similarities, from a to each column.
import { sum } from "../oracle.ts";
import { type Rows, rowEnd, toDense } from "../rows.ts";
import type { Statistics, ValueRange } from "../settings.ts";
import type { DistanceTable } from "./nearest-table.ts";

/** Past this ratio to the largest distance, a penalty would leave distances too few digits. */
const MOST_PENALTY = 1e9;

/** The weight of all the columns. */
export function columnWeight({ itemWeights, width }: Statistics): number {
  return itemWeights ? sum(itemWeights) : width;
}

/**
 * The distance that a column counts for until a pick serves it. Where pairs are absent, serving one
 * more column must outweigh any gain in distance, since the column may be left with no pick at all.
 */
export function unservedDistance(statistics: Statistics): number {
  const { most, isComplete } = statistics.valueRange as ValueRange;
  if (isComplete) return most;
  const lighter = (least: number, weight: number): number =>
    weight > 0 ? Math.min(least, weight) : least;
  const lightest = statistics.itemWeights?.reduce(lighter, Number.POSITIVE_INFINITY) ?? 1;
  return (most || 1) * Math.min(MOST_PENALTY, 1 + columnWeight(statistics) / lightest);
}

export function distanceMatrix(rows: Rows, statistics: Statistics): DistanceTable {
  const values = rows.values as NonNullable<Rows["values"]>;
  return {
    rowCount: statistics.width,
    weights: statistics.itemWeights,
    maxDistance: unservedDistance(statistics),
    from(candidate) {
      const start = rowEnd(rows, candidate - 1);
      const end = rowEnd(rows, candidate);
      return {
        distances: values.subarray(start, end),
        rows: rows.kind === "sparse" ? rows.items.subarray(start, end) : undefined,
      };
    },
  };
}

/** Similarities of either sign, as distances: each one's negative. An absent one is 0. */
export function negatedMatrix(rows: Rows, statistics: Statistics): DistanceTable {
  const { width, itemWeights, valueRange } = statistics;
  const { values } = toDense(rows, width);
  const distances = new Float64Array(width);
  return {
    rowCount: width,
    weights: itemWeights,
    maxDistance: -(valueRange as ValueRange).least,
    from(candidate) {
      for (let column = 0; column < width; column++) {
        distances[column] = -values[candidate * width + column];
      }
      return { distances };
    },
  };
}

/** The range of a matrix's values, in one pass. */
export async function measureValues(
  input: AsyncIterable<Rows>,
  width: number,
): Promise<ValueRange> {
  const range = { least: 0, most: 0, isComplete: true };
  for await (const rows of input) {
    const { values = [1], count } = rows;
    for (const value of values) {
      if (value < range.least) range.least = value;
      if (value > range.most) range.most = value;
    }
    if (rowEnd(rows, count - 1) < count * width) range.isComplete = false;
  }
  return range;
}
