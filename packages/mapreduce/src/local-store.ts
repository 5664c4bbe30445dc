import { TaskError } from "@greedi/core";
import { copyBytes, inHugePages } from "@greedi/kernels";
import { type Spilled, SpillFile } from "./spill.ts";
import type { BlobStore } from "./store.ts";

const MOST_BYTES_IN_MEMORY = 96 * 2 ** 20;

/** One job's blobs: the first in memory, and the rest in a temporary file. */
export class LocalStore implements BlobStore {
  readonly #blobs = new Map<string, Uint8Array | Spilled>();
  readonly #file = new SpillFile();
  #bytes = 0;

  async get(name: string): Promise<Uint8Array> {
    const kept = this.#blobs.get(name);
    if (!kept) throw new TaskError(`blob ${name} is missing`);
    return kept instanceof Uint8Array ? kept : this.#file.read(kept);
  }

  async put(name: string, bytes: Uint8Array): Promise<void> {
    const kept = bytes.buffer instanceof SharedArrayBuffer ? bytes : this.allocate(bytes.length);
    if (kept && kept !== bytes) copyBytes(bytes, kept);
    this.#blobs.set(name, kept ?? (await this.#file.append(bytes)));
  }

  /** Shared memory reaches the threads without a copy. */
  allocate(length: number): Uint8Array | undefined {
    if (this.#bytes + length > MOST_BYTES_IN_MEMORY) return undefined;
    this.#bytes += length;
    return inHugePages(new Uint8Array(new SharedArrayBuffer(length)));
  }

  close(): void {
    this.#blobs.clear();
    this.#file.close();
  }
}
