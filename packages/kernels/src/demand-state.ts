import type { Arena } from "./arena.ts";
import { copyBytes } from "./copy.ts";
import type { Kernels } from "./module.ts";

/** What picks have done for each slot of some demand rows. Lists and distances given to it must be arrays of the arena. */
export class DemandState {
  readonly cutoff: Float64Array;
  readonly capacity?: Float64Array;
  /** The last pick that the slot gained from. */
  readonly owner: Int32Array;
  /** The addresses of the copies that gains are bounded from. `capacity` may be 0. */
  readonly screened: { cutoff: number; weight: number; capacity: number; cutoffCodes: number };
  readonly #weights: (Float32Array | Float64Array)[];
  readonly #kernels: Kernels;
  /** Of the `DemandState` record of assembly/demand-state.ts. */
  readonly #address: number;

  constructor(arena: Arena, slots: number, screenPerDistance: number, hasCapacity: boolean) {
    const weight = arena.array<Float64Array>(Float64Array, slots).fill(0);
    const screenWeight = arena.array<Float32Array>(Float32Array, slots).fill(0);
    this.cutoff = arena.array<Float64Array>(Float64Array, slots);
    this.capacity = hasCapacity ? arena.array<Float64Array>(Float64Array, slots) : undefined;
    this.owner = arena.array<Int32Array>(Int32Array, slots);
    const [cutoff, capacity] = [
      arena.reserve(4 * slots),
      hasCapacity ? arena.reserve(4 * slots) : 0,
    ];
    const cutoffCodes = arena.reserve(2 * slots);
    this.screened = { cutoff, weight: screenWeight.byteOffset, capacity, cutoffCodes };
    this.#weights = [weight, screenWeight];
    this.#kernels = arena.kernels;
    const record = arena.array<Uint32Array>(Uint32Array, 10);
    record.set([
      this.cutoff.byteOffset,
      weight.byteOffset,
      this.capacity?.byteOffset ?? 0,
      this.owner.byteOffset,
      cutoff,
      capacity,
      cutoffCodes,
    ]);
    this.#address = record.byteOffset;
    arena.view<Float64Array>(Float64Array, this.#address + 32, 1)[0] = screenPerDistance;
  }

  weigh(weight: number, start: number, end: number): void {
    for (const weights of this.#weights) weights.fill(weight, start, end);
  }

  restore(cutoff: Float64Array, owner: Int32Array, capacity?: Float64Array): void {
    copyBytes(cutoff, this.cutoff);
    if (capacity && this.capacity) copyBytes(capacity, this.capacity);
    copyBytes(owner, this.owner);
    this.#kernels.copyAllForScreen(this.#address, cutoff.length);
  }

  gain(list: Uint32Array, distances: Float64Array, count: number): number {
    return this.#kernels.exactGain(this.#address, list.byteOffset, distances.byteOffset, count);
  }

  /** See `tally` in assembly/demand-state.ts. Both arrays are of the arena, and `owners` has an entry for each slot wanted. */
  tally(start: number, first: number, owners: Int32Array, sizes: Float64Array): number {
    return this.#kernels.tally(
      this.#address,
      start,
      owners.length,
      first,
      owners.byteOffset,
      sizes.byteOffset,
    );
  }

  apply(list: Uint32Array, distances: Float64Array, count: number, pick: number): void {
    this.#kernels.applyPick(this.#address, list.byteOffset, distances.byteOffset, count, pick);
  }
}
