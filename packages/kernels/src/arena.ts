import { copyBytes } from "./copy.ts";
import type { Kernels } from "./exports.ts";
import {
  createMemory,
  instantiate,
  type KernelModule,
  kernelModule,
  MAX_PAGES,
  PAGE_BYTES,
  type SharedMemory,
} from "./module.ts";
import type { SharedWork } from "./share.ts";

const ALIGNMENT = 64;
const GROWTH_PAGES = 256;
/** No record of the kernels is larger. */
const RECORD_BYTES = 128;

/**
 * All that WebAssembly can address, less the last page, so that no array ends at an address that
 * wraps to 0.
 */
export const MAX_ARENA_BYTES: number = (MAX_PAGES - 1) * PAGE_BYTES;

export class ArenaFullError extends RangeError {}

export interface ArrayType<T> {
  new (buffer: ArrayBufferLike, byteOffset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
}

/**
 * One thread's kernels and their memory, handed out like a stack. The memory is shared, so that
 * idle threads can help, and so that arrays stay valid when it grows. An array's `byteOffset` is
 * its address.
 */
export class Arena {
  readonly memory: SharedMemory = createMemory();
  readonly kernels: Kernels;
  /**
   * Room beside the stack and its limit, for rows on their way in from a file. The kernels can work
   * on them there, which saves a copy.
   */
  readonly staging: Uint8Array;
  /** The most bytes that may be in use. */
  limit: number = MAX_ARENA_BYTES;
  /** Asks other threads to join in. The work gets done whether or not any does. */
  recruit?: (work: SharedWork) => void;
  // Address 0 stands for "no array".
  #top = ALIGNMENT;
  readonly #stagingBytes: number;
  #buffer = this.memory.buffer;
  /** The memory has a new buffer each time that it grows, and arrays keep the old ones. */
  readonly #buffers = new WeakSet<ArrayBufferLike>([this.#buffer]);

  constructor(module: KernelModule = kernelModule(), stagingBytes = 0) {
    this.kernels = instantiate(module, this.memory);
    this.#stagingBytes = stagingBytes;
    const address = this.#top;
    this.#raiseTop(stagingBytes);
    this.staging = this.view<Uint8Array>(Uint8Array, address, stagingBytes);
  }

  get available(): number {
    return Math.min(this.limit + this.#stagingBytes, MAX_ARENA_BYTES) - this.#top;
  }

  /** The address of `bytes` uninitialized bytes. */
  reserve(bytes: number): number {
    if (bytes > this.available)
      throw new ArenaFullError(`${bytes} more bytes do not fit in ${this.limit}`);
    const address = this.#top;
    this.#raiseTop(bytes);
    return address;
  }

  #raiseTop(bytes: number): void {
    this.#top += Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;
    if (this.#top <= this.#buffer.byteLength) return;
    const pages = this.#buffer.byteLength / PAGE_BYTES;
    const missing = Math.ceil(this.#top / PAGE_BYTES) - pages;
    this.memory.grow(Math.min(missing + GROWTH_PAGES, MAX_PAGES - pages));
    this.#buffer = this.memory.buffer;
    this.#buffers.add(this.#buffer);
  }

  /** An uninitialized array. */
  array<T>(type: ArrayType<T>, length: number): T {
    return this.view(type, this.reserve(length * type.BYTES_PER_ELEMENT), length);
  }

  view<T>(type: ArrayType<T>, address: number, length: number): T {
    return new type(this.#buffer, address, length);
  }

  /** The address of zeroed room for one of the kernels' records. */
  record(): number {
    return this.array<Uint8Array>(Uint8Array, RECORD_BYTES).fill(0).byteOffset;
  }

  /** The address of a copy. */
  copy(values: ArrayBufferView): number {
    const copy = this.array<Uint8Array>(Uint8Array, values.byteLength);
    copyBytes(values, copy);
    return copy.byteOffset;
  }

  /** The address of the values if they lie in the arena, and otherwise that of a copy. */
  hold(values: ArrayBufferView): number {
    return this.#buffers.has(values.buffer) ? values.byteOffset : this.copy(values);
  }

  /** A vector for the kernels, zero unless given. They read in pairs, so a zero follows it. */
  point(width: number, values?: ArrayLike<number>): Float64Array {
    const point = this.array<Float64Array>(Float64Array, width + 1).fill(0);
    if (values) point.set(values);
    return point.subarray(0, width);
  }

  /** Runs `work`, and then takes back all that it reserved. */
  scoped<T>(work: () => T): T {
    const top = this.#top;
    try {
      return work();
    } finally {
      this.#top = top;
    }
  }
}
