import type { Vectors } from "@greedi/kernels";
import type { Moments } from "../settings.ts";
import type { Space } from "./space.ts";

/** Gathers moments in one pass. Sums are taken about the first row, which keeps data far from the origin precise. */
export class MomentSums {
  readonly #space: Space;
  readonly #origin: Float64Array;
  readonly #offsets: Float64Array;
  #weight = 0;
  /** The weighted squared distances to the first row. Rounding errors in the spread are relative to this. */
  #squares = 0;

  constructor(space: Space) {
    this.#space = space;
    this.#origin = space.arena.point(space.width);
    this.#offsets = space.arena.point(space.width);
  }

  add(vectors: Vectors, weight: number): void {
    if (this.#weight === 0 && vectors.count > 0) vectors.decode(0, this.#origin);
    this.#squares = vectors.addToMoments(
      this.#origin,
      weight,
      this.#space.zeroPenalty,
      this.#offsets,
      this.#squares,
    );
    this.#weight += weight * vectors.count;
  }

  finish(): Moments {
    const weight = this.#weight;
    const { arena, width } = this.#space;
    const shifted = weight > 0 ? this.#space.squaredLength(this.#offsets) / weight : 0;
    const mean = arena.scoped(() => {
      const sum = arena.point(width, this.#offsets);
      arena.kernels.toMean(sum.byteOffset, width, weight || 1, this.#origin.byteOffset);
      return sum.slice();
    });
    return { weight, mean, spread: Math.max(0, this.#squares - shifted) };
  }
}

/** For each row, the weighted sum of its similarities to the points with these moments. The space is quadratic. */
export function similarityTotals(
  space: Space,
  vectors: Vectors,
  { weight, mean, spread }: Moments,
): Float64Array {
  return space.arena.scoped(() => {
    const totals = vectors.distancesTo(space.arena.point(space.width, mean), space.zeroPenalty);
    const everything = weight * space.maxDistance - space.rule.fromSquared(spread);
    const perSquare = weight * space.rule.fromSquared(1);
    for (let row = 0; row < totals.length; row++)
      totals[row] = space.similarityPerDistance * (everything - perSquare * totals[row]);
    return totals;
  });
}
