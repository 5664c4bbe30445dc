import type { Arena } from "./arena.ts";
import type { Kernels } from "./module.ts";
import { type DistanceForm, FORMS } from "./screen.ts";
import type { Vectors } from "./vectors.ts";

/** A distance is `scale` times this form of the squared distance, to which each zero row of the pair adds `zeroPenalty`. */
export interface DistanceRule {
  form: DistanceForm;
  scale: number;
  zeroPenalty: number;
}

/** Measures exact distances from one candidate at a time. */
export class ExactDistances {
  readonly #candidates: Vectors;
  readonly #point: Float64Array;
  readonly #kernels: Kernels;
  /** The `ExactDistances` record of assembly/demand-state.ts. */
  readonly #record: Uint32Array;
  readonly #address: number;

  constructor(arena: Arena, candidates: Vectors, { form, scale, zeroPenalty }: DistanceRule) {
    this.#candidates = candidates;
    this.#point = arena.point(candidates.width);
    this.#kernels = arena.kernels;
    this.#record = arena.array<Uint32Array>(Uint32Array, 8);
    this.#record.set([candidates.address, 0, this.#point.byteOffset, FORMS[form]]);
    this.#address = this.#record.byteOffset;
    arena.view<Float64Array>(Float64Array, this.#address + 16, 2).set([scale, zeroPenalty]);
  }

  setCandidate(candidate: number): void {
    this.#record[1] = candidate;
    this.#candidates.decode(candidate, this.#point);
  }

  /** See `exactDistances`. `list` and `distances` are addresses. */
  measure(
    rows: Vectors,
    start: number,
    list: number,
    first: number,
    count: number,
    distances: number,
  ): number {
    return this.#kernels.exactDistances(
      this.#address,
      rows.address,
      start,
      list,
      first,
      count,
      distances,
    );
  }
}
