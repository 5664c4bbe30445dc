import { type Elements, partitionElements, rowsBytes } from "@greedi/core";
import { decode, encodeBlank, pieceBlob } from "../blobs.ts";
import { Recycler } from "../recycler.ts";
import type { StoredParts } from "../spec.ts";
import type { BlobStore } from "../store.ts";
import type { Keyer } from "./partition.ts";

/** How much is gathered before it is dealt. More makes fewer, larger pieces. */
const WINDOW_BYTES = 96 * 2 ** 20;
const PUTS_AT_ONCE = 16;

async function putAll(
  store: BlobStore,
  blobs: Uint8Array[],
  nameOf: (part: number) => string,
): Promise<void> {
  const waiting = (function* () {
    yield* blobs.entries();
  })();
  // A lane that fails closes the generator, which stops the others.
  const lanes = Array.from({ length: PUTS_AT_ONCE }, async () => {
    for (const [part, blob] of waiting) await store.put(nameOf(part), blob);
  });
  // Every put settles first, so that a caller who cleans up after a failure misses none.
  await Promise.allSettled(lanes);
  await Promise.all(lanes);
}

/** Deals a stream of elements into stored parts, holding one window of it at a time. */
export class PartWriter {
  readonly #store: BlobStore;
  readonly #keyer: Keyer;
  readonly #stored: StoredParts;
  readonly #buffers = new Recycler();
  #window: Elements[] = [];
  #bytes = 0;

  constructor(store: BlobStore, name: string, parts: number, keyer: Keyer) {
    this.#store = store;
    this.#keyer = keyer;
    this.#stored = { name, pieces: 0, bytes: 0, sizes: new Array(parts).fill(0) };
  }

  /** Returns whether it is done with all the elements so far. */
  async add(elements: Elements): Promise<boolean> {
    this.#window.push(elements);
    this.#bytes +=
      rowsBytes(elements.rows) + elements.index.byteLength * (2 + 2 * elements.attributes.length);
    if (this.#bytes >= WINDOW_BYTES) await this.#flush();
    return this.#window.length === 0;
  }

  async finish(): Promise<StoredParts> {
    if (this.#window.length > 0) await this.#flush();
    this.#buffers.clear();
    return this.#stored;
  }

  async #flush(): Promise<void> {
    const { name, sizes } = this.#stored;
    const piece = this.#stored.pieces++;
    const blobs: Uint8Array[] = [];
    const borrowed: Uint8Array[] = [];
    const borrow = (length: number): Uint8Array => {
      const bytes = this.#buffers.take(length).fill(0);
      borrowed.push(bytes);
      return bytes;
    };
    partitionElements(this.#window, this.#keyer, sizes.length, (shape) => {
      const part =
        blobs.push(
          encodeBlank(shape, (length) => this.#store.allocate?.(length) ?? borrow(length)),
        ) - 1;
      this.#stored.bytes += blobs[part].length;
      sizes[part] += shape.rows.count;
      return decode(blobs[part]);
    });
    this.#window = [];
    this.#bytes = 0;
    await putAll(this.#store, blobs, (part) => pieceBlob(name, part, piece));
    // Reversed, so that each part gets its own again: parts may differ in size.
    for (const bytes of borrowed.reverse()) this.#buffers.give(bytes);
  }
}
