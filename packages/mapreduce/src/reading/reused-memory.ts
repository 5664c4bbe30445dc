const BUFFER_BYTES = 16 * 2 ** 20;
const ALIGNMENT = 8;

/** Hands out the same memory again and again, since fresh memory is slow to touch. */
export class ReusedMemory {
  /** A thread lends these to the main thread, and puts them back here. */
  buffers: ArrayBuffer[] = [];
  #current = 0;
  #used = 0;

  /** Aligned bytes that may hold anything. They are valid until `reset`. */
  take(length: number): Uint8Array {
    const { buffers } = this;
    while (
      this.#current < buffers.length &&
      this.#used + length > buffers[this.#current].byteLength
    ) {
      this.#current++;
      this.#used = 0;
    }
    buffers[this.#current] ??= new ArrayBuffer(Math.max(BUFFER_BYTES, length));
    const bytes = new Uint8Array(buffers[this.#current], this.#used, length);
    this.#used += Math.ceil(length / ALIGNMENT) * ALIGNMENT;
    return bytes;
  }

  reset(): void {
    this.#current = 0;
    this.#used = 0;
  }
}
