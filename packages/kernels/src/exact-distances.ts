import type { Arena } from "./arena.ts";
import type { Kernels } from "./exports.ts";
import { type DistanceForm, FORMS } from "./screen.ts";
import type { Vectors } from "./vectors.ts";

/** An entry of a list is a slot, and then its screened distance as a float32. */
export const LIST_ENTRY_BYTES = 8;
const WORDS_PER_ENTRY = LIST_ENTRY_BYTES / Uint32Array.BYTES_PER_ELEMENT;

/** A distance is `scale` times this form of the squared distance. */
export interface DistanceRule {
  form: DistanceForm;
  scale: number;
  /** Added to the squared distance for each zero row of the pair. */
  zeroPenalty: number;
}

/** Room for a list of slots in ascending order, and for one candidate's exact distance to each. */
export class Measurement {
  readonly list: Uint32Array;
  readonly distances: Float64Array;
  /** The entries in use. */
  count = 0;

  constructor(arena: Arena, slots: number) {
    this.list = arena.array<Uint32Array>(Uint32Array, WORDS_PER_ENTRY * slots);
    this.distances = arena.array<Float64Array>(Float64Array, slots);
  }

  slotAt(entry: number): number {
    return this.list[WORDS_PER_ENTRY * entry];
  }
}

/** Measures exact distances from one candidate at a time. */
export class ExactDistances {
  readonly #kernels: Kernels;
  readonly #address: number;

  constructor(arena: Arena, candidates: Vectors, { form, scale, zeroPenalty }: DistanceRule) {
    this.#kernels = arena.kernels;
    this.#address = arena.record();
    this.#kernels.initExactDistances(
      this.#address,
      candidates.address,
      arena.point(candidates.width).byteOffset,
      FORMS[form],
      scale,
      zeroPenalty,
    );
  }

  setCandidate(candidate: number): void {
    this.#kernels.setCandidate(this.#address, candidate);
  }

  /**
   * Fills in the distances from the entry numbered `first` on, for as long as the slots are among
   * these rows, whose first has the slot `start`. Returns the entry at which it stopped.
   */
  measure(rows: Vectors, start: number, measurement: Measurement, first: number): number {
    const { list, count, distances } = measurement;
    return this.#kernels.exactDistances(
      this.#address,
      rows.address,
      start,
      list.byteOffset,
      first,
      count,
      distances.byteOffset,
    );
  }
}
