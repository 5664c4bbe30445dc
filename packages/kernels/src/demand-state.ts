import type { Arena } from "./arena.ts";
import { copyBytes } from "./copy.ts";
import { LIST_ENTRY_BYTES, type Measurement } from "./exact-distances.ts";
import { ExactSum } from "./exact-sum.ts";
import type { Kernels } from "./exports.ts";

/** A gain is summed this many entries at a time, which bounds the room that its parts need. */
const ENTRIES_AT_ONCE = 1024;
const MOST_PARTS = 2 * ENTRIES_AT_ONCE + 4;

/** What the picks have done for each slot of some demand rows: see assembly/demand-state.ts. */
export class DemandState {
  readonly cutoff: Float64Array;
  readonly capacity?: Float64Array;
  /** The last pick that the slot gained from. */
  readonly owner: Int32Array;
  readonly address: number;
  readonly #parts: Float64Array;
  readonly #kernels: Kernels;

  /** `weights` is an array of the arena, with an entry for each slot. */
  constructor(
    arena: Arena,
    weights: Float64Array,
    screenPerDistance: number,
    hasCapacity: boolean,
  ) {
    const slots = weights.length;
    this.cutoff = arena.array<Float64Array>(Float64Array, slots);
    this.capacity = hasCapacity ? arena.array<Float64Array>(Float64Array, slots) : undefined;
    this.owner = arena.array<Int32Array>(Int32Array, slots);
    this.address = arena.record();
    this.#parts = arena.array<Float64Array>(Float64Array, Math.min(MOST_PARTS, 2 * slots + 4));
    this.#kernels = arena.kernels;
    this.#kernels.initDemandState(
      this.address,
      slots,
      weights.byteOffset,
      this.cutoff.byteOffset,
      this.capacity?.byteOffset ?? 0,
      this.owner.byteOffset,
    );
    const floats = (): number => arena.reserve(Float32Array.BYTES_PER_ELEMENT * slots);
    this.#kernels.initScreenCopies(
      this.address,
      floats(),
      floats(),
      hasCapacity ? floats() : 0,
      arena.reserve(Int16Array.BYTES_PER_ELEMENT * slots),
      screenPerDistance,
    );
  }

  restore(cutoff: Float64Array, owner: Int32Array, capacity?: Float64Array): void {
    copyBytes(cutoff, this.cutoff);
    if (capacity && this.capacity) copyBytes(capacity, this.capacity);
    copyBytes(owner, this.owner);
    this.#kernels.copyAllForScreen(this.address);
  }

  /** It is rounded once, so it does not depend on the order of the slots, and never rises. */
  gain({ listAt, distancesAt, count }: Measurement): number {
    const parts = this.#parts;
    const total = new ExactSum();
    for (let first = 0; first < count; first += ENTRIES_AT_ONCE) {
      const written = this.#kernels.gainParts(
        this.address,
        listAt + LIST_ENTRY_BYTES * first,
        distancesAt + Float64Array.BYTES_PER_ELEMENT * first,
        Math.min(ENTRIES_AT_ONCE, count - first),
        parts.byteOffset,
      );
      for (let part = 0; part < written; part++) total.add(parts[part]);
    }
    return total.value;
  }

  apply({ listAt, distancesAt, count }: Measurement, pick: number): void {
    this.#kernels.applyPick(this.address, listAt, distancesAt, count, pick);
  }
}
