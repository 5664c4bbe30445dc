import type { Vectors } from "@greedi/kernels";
import type { Rows } from "../rows.ts";
import { similarityTotals } from "./moments.ts";
import type { Space } from "./space.ts";

/** Some of the rows that an objective sums over. They may be loaded many times if they do not all fit in memory. */
export interface DemandPart {
  count: number;
  /** How many rows of the whole each of these stands for. */
  weight: number;
  load(): Rows;
}

export type Demand = DemandPart[];

/** For each row, its summed similarity to every represented row. Linear in quadratic spaces, and quadratic in others. */
export function totalSimilarities(space: Space, vectors: Vectors, everyone: Demand): Float64Array {
  if (space.isQuadratic) return similarityTotals(space, vectors, space.extent);
  const totals = new Float64Array(vectors.count);
  for (const part of everyone) {
    space.arena.scoped(() => {
      const others = space.load(part.load());
      const point = space.arena.point(space.width);
      const address = point.byteOffset;
      for (let row = 0; row < vectors.count; row++) {
        vectors.decode(row, point);
        for (let other = 0; other < others.count; other++)
          totals[row] += space.similarity(space.distance(others, other, address, 0));
      }
    });
  }
  return totals;
}
