import { type Rows, type SparseRows, toDense } from "../rows.ts";
import { type PairSource, roomForPairs } from "../serving/pair-source.ts";
import type { Statistics, ValueRange } from "../settings.ts";
import { columnWeight, distanceMatrix } from "./matrix.ts";
import type { DistanceTable } from "./nearest-table.ts";

/** The pairs of a table of distances. A loss is `scale` × weight × distance. */
export function tablePairs(table: DistanceTable, scale: number): PairSource {
  const { rowCount, maxDistance } = table;
  const weights = new Float64Array(rowCount).map((_, row) => scale * (table.weights?.[row] ?? 1));
  const found = roomForPairs(rowCount);
  return {
    unserved: () => weights.map((weight) => weight * maxDistance),
    scan(candidates, caps, visit) {
      for (const candidate of candidates) {
        const { distances, rows } = table.from(candidate);
        found.count = 0;
        for (let entry = 0; entry < distances.length; entry++) {
          const row = rows ? rows[entry] : entry;
          const loss = weights[row] * distances[entry];
          if (!(loss < caps[row])) continue;
          found.rows[found.count] = row;
          found.losses[found.count++] = loss;
        }
        visit(candidate, found);
      }
    },
  };
}

/** Coverage: an item's loss is its weight until a set that holds it is picked, and then 0. */
export function setPairs(sets: SparseRows, { width, itemWeights }: Statistics): PairSource {
  const zeros = new Uint8Array(width);
  const table: DistanceTable = {
    rowCount: width,
    weights: itemWeights,
    maxDistance: 1,
    from(candidate) {
      const rows = sets.items.subarray(sets.offsets[candidate], sets.offsets[candidate + 1]);
      return { rows, distances: zeros.subarray(0, rows.length) };
    },
  };
  return { ...tablePairs(table, 1), isWhole: itemWeights?.every(Number.isSafeInteger) ?? true };
}

/** A matrix of similarities: a distance is how far one falls short of the largest. */
export function similarityPairs(rows: Rows, statistics: Statistics): PairSource {
  const { least, most } = statistics.valueRange as ValueRange;
  // An absent similarity is 0, which serves a column only where some others are negative.
  const similarities = distanceMatrix(
    least < 0 ? toDense(rows, statistics.width) : rows,
    statistics,
  );
  const shortfalls = new Float64Array(statistics.width);
  const table: DistanceTable = {
    ...similarities,
    maxDistance: most - least,
    from(candidate) {
      const { distances: values, rows: columns } = similarities.from(candidate);
      for (let entry = 0; entry < values.length; entry++) shortfalls[entry] = most - values[entry];
      return { distances: shortfalls.subarray(0, values.length), rows: columns };
    },
  };
  return tablePairs(table, 1 / columnWeight(statistics));
}
