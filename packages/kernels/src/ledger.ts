import type { Arena } from "./arena.ts";
import { copyBytes } from "./copy.ts";
import type { Kernels } from "./module.ts";

/** What picks have done for each slot of some demand rows. Lists and gaps given to it must be arrays of the arena. */
export class Ledger {
  readonly level: Float64Array;
  readonly room?: Float64Array;
  /** The last pick that the slot gained from. */
  readonly owner: Int32Array;
  /** The addresses of the copies that gains are bounded from. `room` may be 0. */
  readonly screened: { level: number; weight: number; room: number; levelCodes: number };
  readonly #weights: (Float32Array | Float64Array)[];
  readonly #kernels: Kernels;
  /** Of the `Ledger` record of assembly/ledger.ts. */
  readonly #address: number;

  constructor(arena: Arena, slots: number, screenPerGap: number, hasRoom: boolean) {
    const weight = arena.array<Float64Array>(Float64Array, slots).fill(0);
    const screenWeight = arena.array<Float32Array>(Float32Array, slots).fill(0);
    this.level = arena.array<Float64Array>(Float64Array, slots);
    this.room = hasRoom ? arena.array<Float64Array>(Float64Array, slots) : undefined;
    this.owner = arena.array<Int32Array>(Int32Array, slots);
    const [level, room] = [arena.reserve(4 * slots), hasRoom ? arena.reserve(4 * slots) : 0];
    const levelCodes = arena.reserve(2 * slots);
    this.screened = { level, weight: screenWeight.byteOffset, room, levelCodes };
    this.#weights = [weight, screenWeight];
    this.#kernels = arena.kernels;
    const record = arena.array<Uint32Array>(Uint32Array, 10);
    record.set([
      this.level.byteOffset,
      weight.byteOffset,
      this.room?.byteOffset ?? 0,
      this.owner.byteOffset,
      level,
      room,
      levelCodes,
    ]);
    this.#address = record.byteOffset;
    arena.view<Float64Array>(Float64Array, this.#address + 32, 1)[0] = screenPerGap;
  }

  weigh(weight: number, start: number, end: number): void {
    for (const weights of this.#weights) weights.fill(weight, start, end);
  }

  restore(level: Float64Array, owner: Int32Array, room?: Float64Array): void {
    copyBytes(level, this.level);
    if (room && this.room) copyBytes(room, this.room);
    copyBytes(owner, this.owner);
    this.#kernels.showAll(this.#address, level.length);
  }

  gain(list: Uint32Array, gaps: Float64Array, count: number): number {
    return this.#kernels.exactGain(this.#address, list.byteOffset, gaps.byteOffset, count);
  }

  /** See `tally` in assembly/ledger.ts. Both arrays are of the arena, and `owners` has an entry for each slot wanted. */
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

  apply(list: Uint32Array, gaps: Float64Array, count: number, pick: number): void {
    this.#kernels.applyGaps(this.#address, list.byteOffset, gaps.byteOffset, count, pick);
  }
}
