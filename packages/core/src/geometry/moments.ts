// Squared distances to many points add up without a look at each of them:
//   Σ w‖x − v‖² = (Σ w) · ‖x − mean‖² + Σ w‖v − mean‖².
// So three moments of the points (weight, mean and spread) give that sum for any x.
import type { Vectors } from "@greedi/kernels";
import type { Moments } from "../settings.ts";
import type { Space } from "./space.ts";

/** Gathers moments in one pass. Between calls it holds nothing in the arena. */
export class MomentSums {
  readonly #space: Space;
  readonly #origin: Float64Array;
  readonly #offsets: Float64Array;
  #hasOrigin: boolean;
  #weight = 0;
  /** The weighted squared distances to the origin. The spread's rounding is relative to this. */
  #squares = 0;

  /**
   * Sums are taken about an origin amid the rows, which keeps data far from zero precise. By
   * default it is the first row.
   */
  constructor(space: Space, origin?: Float64Array) {
    this.#space = space;
    this.#origin = origin?.slice() ?? new Float64Array(space.width);
    this.#offsets = new Float64Array(space.width);
    this.#hasOrigin = origin !== undefined;
  }

  add(vectors: Vectors, weights?: Float64Array): void {
    if (vectors.count === 0) return;
    const { arena, width, zeroPenalty } = this.#space;
    arena.scoped(() => {
      const origin = arena.point(width, this.#origin);
      const offsets = arena.point(width, this.#offsets);
      if (!this.#hasOrigin) vectors.decode(0, origin);
      this.#squares = vectors.addToMoments(weights, origin, zeroPenalty, offsets, this.#squares);
      this.#origin.set(origin);
      this.#offsets.set(offsets);
    });
    this.#hasOrigin = true;
    if (weights) for (const weight of weights) this.#weight += weight;
    else this.#weight += vectors.count;
  }

  finish(): Moments {
    const weight = this.#weight;
    const { arena, width } = this.#space;
    const shifted = weight > 0 ? this.#space.squaredLength(this.#offsets) / weight : 0;
    const mean = arena.scoped(() => {
      const sum = arena.point(width, this.#offsets);
      const origin = arena.point(width, this.#origin);
      arena.kernels.toMean(sum.byteOffset, width, weight || 1, origin.byteOffset);
      return sum.slice();
    });
    return { weight, mean, spread: Math.max(0, this.#squares - shifted) };
  }
}

/**
 * For each row, the weighted sum of its distances to the points with these moments. The space must
 * be quadratic.
 */
export function totalDistances(space: Space, vectors: Vectors, moments: Moments): Float64Array {
  const { weight, mean, spread } = moments;
  return space.arena.scoped(() => {
    const totals = vectors.distancesTo(space.arena.point(space.width, mean), space.zeroPenalty);
    const perSquare = space.rule.fromSquared(1);
    for (let row = 0; row < totals.length; row++) {
      totals[row] = perSquare * (weight * totals[row] + spread);
    }
    return totals;
  });
}
