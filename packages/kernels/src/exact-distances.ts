import type { Arena } from "./arena.ts";
import type { Kernels } from "./exports.ts";
import { type DistanceForm, FORMS } from "./screen-job.ts";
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
  /** Their addresses, which are slow to look up. */
  readonly listAt: number;
  readonly distancesAt: number;
  /** The entries in use. */
  count = 0;

  constructor(arena: Arena, slots: number) {
    this.list = arena.array<Uint32Array>(Uint32Array, WORDS_PER_ENTRY * slots);
    this.distances = arena.array<Float64Array>(Float64Array, slots);
    this.listAt = this.list.byteOffset;
    this.distancesAt = this.distances.byteOffset;
  }

  slotAt(entry: number): number {
    return this.list[WORDS_PER_ENTRY * entry];
  }
}

/** Measures exact distances from one candidate at a time. */
export class ExactDistances {
  readonly #kernels: Kernels;
  readonly #candidates: Vectors;
  readonly #rule: DistanceRule;
  /** The address of the candidate, decoded. */
  readonly #point: number;
  #candidate = 0;

  constructor(arena: Arena, candidates: Vectors, rule: DistanceRule) {
    this.#kernels = arena.kernels;
    this.#candidates = candidates;
    this.#rule = rule;
    this.#point = arena.point(candidates.width).byteOffset;
  }

  setCandidate(candidate: number): void {
    this.#candidate = candidate;
    this.#kernels.decode(this.#candidates.address, candidate, this.#point);
  }

  /**
   * Fills in the distances from the entry numbered `first` on, for as long as the slots are among
   * these rows, whose first has the slot `start`. Returns the entry at which it stopped.
   */
  measure(
    { address: rows }: Vectors,
    start: number,
    measurement: Measurement,
    first: number,
  ): number {
    const kernels = this.#kernels;
    const { form, scale, zeroPenalty } = this.#rule;
    const { listAt: list, distancesAt: out, count } = measurement;
    // WebAssembly returns an address past 2 GiB as a negative number.
    const bytes = kernels.comparableBytes(this.#candidates.address, this.#candidate, rows) >>> 0;
    const end = kernels.listedDistances(rows, start, list, first, count, this.#point, bytes, out);
    if (zeroPenalty > 0) {
      const own = this.#candidates.isZero(this.#candidate) ? zeroPenalty : 0;
      kernels.addPenalties(rows, start, list, first, end, own, zeroPenalty, out);
    }
    kernels.toDistances(
      out + Float64Array.BYTES_PER_ELEMENT * first,
      end - first,
      FORMS[form],
      scale,
    );
    return end;
  }
}
