import type { Arena } from "./arena.ts";
import { copyBytes } from "./copy.ts";
import type { Kernels } from "./exports.ts";

/**
 * Candidates by falling key, and among equal keys by position. Fill in `keys`, and then `start`.
 */
export class CandidateHeap {
  static readonly BYTES_PER_CANDIDATE = 16;
  /**
   * By position. Once started, a key may change only while its candidate is on top, or has been
   * popped.
   */
  readonly keys: Float64Array;
  /**
   * By position, for the caller to note how fresh a key is. Valid for candidates that have been on
   * top.
   */
  readonly stamps: Uint32Array;
  /** Of the `Heap` record of assembly/heap.ts. */
  readonly address: number;
  readonly #order: Uint32Array;
  readonly #kernels: Kernels;

  /** Every candidate is below `size`. */
  constructor(arena: Arena, candidates: Uint32Array, size: number) {
    this.#kernels = arena.kernels;
    this.keys = arena.array<Float64Array>(Float64Array, size);
    this.stamps = arena.array<Uint32Array>(Uint32Array, size);
    this.#order = arena.array<Uint32Array>(Uint32Array, candidates.length);
    copyBytes(candidates, this.#order);
    this.address = arena.record();
  }

  start(firstStamp: number): void {
    this.#kernels.startHeap(
      this.address,
      this.#order.byteOffset,
      this.keys.byteOffset,
      this.stamps.byteOffset,
      this.#order.length,
      firstStamp,
    );
  }

  get isEmpty(): boolean {
    return this.#kernels.heapSize(this.address) === 0;
  }

  get top(): number {
    return this.#order[0];
  }

  /** Call after lowering the top's key. */
  settleTop(): void {
    this.#kernels.settleTop(this.address);
  }

  pop(): number {
    return this.#kernels.popTop(this.address);
  }

  /** Puts back a candidate that was popped. */
  push(candidate: number): void {
    this.#kernels.pushBack(this.address, candidate);
  }
}
