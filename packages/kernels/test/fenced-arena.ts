import { expect } from "vitest";
import { Arena } from "../src/index.ts";

const FENCE_BYTES = 64;
const FENCE = 0xa5;

/**
 * An arena with a fence after every array. A write to one fails the test, and where the native
 * kernels are built for AddressSanitizer, so much as a read of one ends the process.
 */
export class FencedArena extends Arena {
  #fences: number[] = [];

  override reserve(bytes: number): number {
    const address = super.reserve(bytes + FENCE_BYTES);
    const fence = address + bytes;
    this.view(Uint8Array, fence, FENCE_BYTES).fill(FENCE);
    this.kernels.forbid?.(fence, FENCE_BYTES);
    this.#fences.push(fence);
    return address;
  }

  /** Checks the fences that `work` puts up, and takes them down. */
  override scoped<T>(work: () => T): T {
    const before = this.#fences.length;
    const result = super.scoped(work);
    for (const fence of this.#fences.splice(before)) {
      this.kernels.allow?.(fence, FENCE_BYTES + 8);
      expect(this.view(Uint8Array, fence, FENCE_BYTES).every((byte) => byte === FENCE)).toBe(true);
    }
    return result;
  }
}
