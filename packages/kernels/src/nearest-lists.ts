import type { Arena } from "./arena.ts";
import type { Kernels } from "./exports.ts";
import { GROUP_ROWS, roundUp } from "./groups.ts";
import { BYTES_PER_CODE, HIGHEST_CODE } from "./screen-job.ts";

/** A list takes a whole group of codes at a time, and is cut down when it is twice as long. */
function roomFor(wanted: number): number {
  return roundUp(2 * wanted, GROUP_ROWS) + GROUP_ROWS;
}

/** Each query's nearest targets by their screened distances: see assembly/near-pairs.ts. */
export class NearestLists {
  /** After `read`: the screened distance to each target of the list. */
  readonly screened: Float64Array;
  readonly #targets: Uint32Array;
  readonly #room: number;
  readonly #address: number;
  readonly #kernels: Kernels;

  static bytesPerQuery(wanted: number): number {
    return roomFor(wanted) * (BYTES_PER_CODE + Uint32Array.BYTES_PER_ELEMENT) + 8;
  }

  constructor(arena: Arena, queries: number, wanted: number) {
    this.#kernels = arena.kernels;
    this.#room = roomFor(wanted);
    this.#targets = arena.array<Uint32Array>(Uint32Array, queries * this.#room);
    this.screened = arena.array<Float64Array>(Float64Array, wanted);
    this.#address = arena.record();
    this.#kernels.initNearestLists(
      this.#address,
      wanted,
      this.#room,
      arena.reserve(BYTES_PER_CODE * queries * this.#room),
      this.#targets.byteOffset,
      arena.array<Uint32Array>(Uint32Array, queries).fill(0).byteOffset,
      arena.array<Int32Array>(Int32Array, queries).fill(HIGHEST_CODE).byteOffset,
    );
  }

  /** `codes` and `numbers` are the addresses of the query's codes and the targets' numbers. */
  offer(query: number, codes: number, count: number, numbers: number): void {
    this.#kernels.offerNearest(this.#address, query, codes, count, numbers);
  }

  /** The numbers of the query's nearest targets, in the order in which they were offered. */
  read(query: number): Uint32Array {
    const count = this.#kernels.decodeNearest(this.#address, query, this.screened.byteOffset);
    return this.#targets.subarray(query * this.#room, query * this.#room + count);
  }
}
