/** Blobs of one kind differ a little in size. */
const HEADROOM = 1.25;

/** Uses buffers again. Fresh memory is slow to touch, and dropping it keeps the garbage collector busy. */
export class Recycler {
  readonly #free: ArrayBufferLike[] = [];

  /** Bytes that may hold anything. */
  take(length: number): Uint8Array {
    const free = this.#free.pop();
    const buffer =
      free && free.byteLength >= length ? free : new ArrayBuffer(Math.ceil(HEADROOM * length));
    return new Uint8Array(buffer, 0, length);
  }

  /** Takes back what `take` gave. Nothing may look at it any more. */
  give(bytes: Uint8Array): void {
    this.#free.push(bytes.buffer);
  }

  clear(): void {
    this.#free.length = 0;
  }
}
