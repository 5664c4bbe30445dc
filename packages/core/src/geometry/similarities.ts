import { ExactSum, type Vectors } from "@greedi/kernels";
import type { Demand } from "./demand.ts";
import { totalDistances } from "./moments.ts";
import type { Space } from "./space.ts";

/** Compares every pair. The sums are rounded once, so the order of the demand changes nothing. */
function compareAll(space: Space, vectors: Vectors, everyone: Demand): Float64Array {
  const { arena, rule } = space;
  const totals = Array.from({ length: vectors.count }, () => new ExactSum());
  const totalWeight = new ExactSum();
  for (const part of everyone) {
    arena.scoped(() => {
      const rows = part.load();
      const others = space.load(rows);
      const weights = new Float64Array(rows.count).map(
        (_, other) => part.weight * (rows.weights?.[other] ?? 1),
      );
      for (const weight of weights) totalWeight.add(weight);
      const point = arena.point(space.width);
      for (const [row, total] of totals.entries()) {
        vectors.decode(row, point);
        const squares = others.distancesTo(point);
        for (let other = 0; other < squares.length; other++) {
          total.add(weights[other] * rule.fromSquared(squares[other]));
        }
      }
    });
  }
  const weight = totalWeight.value;
  return Float64Array.from(totals, (total) => space.similarity(total.value, weight));
}

/**
 * For each row, the weighted sum of its similarities to every represented row. This takes linear
 * time in quadratic spaces, and quadratic time in others.
 */
export function totalSimilarities(space: Space, vectors: Vectors, everyone: Demand): Float64Array {
  if (!space.isQuadratic) return compareAll(space, vectors, everyone);
  const { extent } = space;
  const totals = totalDistances(space, vectors, extent);
  return totals.map((total) => space.similarity(total, extent.weight));
}
