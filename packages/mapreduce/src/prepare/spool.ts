import { setImmediate } from "node:timers/promises";
import { type Elements, type Rows, rowsBytes } from "@greedi/core";
import { decode, encode } from "../blobs.ts";
import type { JobHooks } from "../job.ts";
import { Recycler } from "../recycler.ts";
import { type Spilled, SpillFile } from "../spill.ts";

const MOST_BYTES_IN_MEMORY = 96 * 2 ** 20;
/** Passes are synchronous work, so they pause this often for signals and timers. */
const PAUSE_EVERY_MS = 20;

export interface SpooledBatch {
  elements: Elements;
  ids?: string[];
}

/** Keeps a failure quiet until the promise is awaited, if it ever is. */
function forLater<T>(promise: Promise<T>): Promise<T> {
  promise.catch(() => {});
  return promise;
}

/** One data set, read once and kept for further passes: the start in memory, and the rest on disk. */
export class Spool {
  readonly name: string;
  count = 0;
  width = 0;
  hasIds = false;
  kind: "dense" | "sparse" | "sets" = "dense";
  /** The values that rows hold, and the bytes of each once a row is dense. Neither depends on the file's encoding. */
  entries = 0;
  bytesPerValue = 1;
  readonly #hooks: JobHooks;
  readonly #file = new SpillFile();
  readonly #batches: (SpooledBatch | Promise<Spilled>)[] = [];
  readonly #buffers = new Recycler();
  /** What the batches given out since the last `release` were read into. */
  #lent: Uint8Array[] = [];
  #bytes = 0;

  constructor(name: string, hooks: JobHooks) {
    this.name = name;
    this.#hooks = hooks;
  }

  /** The batch is written while the caller reads the next. */
  async append(batch: SpooledBatch): Promise<void> {
    const { rows, attributes } = batch.elements;
    this.count += rows.count;
    this.width = Math.max(this.width, rows.width);
    this.hasIds = batch.ids !== undefined;
    this.kind = rows.values ? rows.kind : "sets";
    this.entries += rows.kind === "dense" ? rows.values.length : rows.items.length;
    this.bytesPerValue = Math.max(this.bytesPerValue, rows.values?.BYTES_PER_ELEMENT ?? 1);
    this.#bytes +=
      rowsBytes(rows) + rows.count * (4 + 8 * attributes.length + (batch.ids ? 64 : 0));
    await this.#batches.at(-1);
    this.#batches.push(this.#bytes > MOST_BYTES_IN_MEMORY ? forLater(this.#spill(batch)) : batch);
  }

  /** A batch stays valid until `release`, and its memory is held until then too. */
  async *batches(stage: string): AsyncGenerator<SpooledBatch> {
    let done = 0;
    let pausedAt = performance.now();
    let next = forLater(this.#load(0));
    for (let place = 1; place <= this.#batches.length; place++) {
      if (performance.now() - pausedAt > PAUSE_EVERY_MS) {
        await setImmediate();
        pausedAt = performance.now();
      }
      this.#hooks.signal?.throwIfAborted();
      const { batch, bytes } = await next;
      if (bytes) this.#lent.push(bytes);
      if (place < this.#batches.length) next = forLater(this.#load(place));
      yield batch;
      done += batch.elements.rows.count;
      this.#hooks.onProgress?.({ stage, done, total: this.count });
    }
  }

  /** Each batch is valid until the next one is asked for. */
  async *stream(stage: string): AsyncGenerator<SpooledBatch> {
    for await (const batch of this.batches(stage)) {
      yield batch;
      this.release();
    }
  }

  async *rows(stage: string): AsyncGenerator<Rows> {
    for await (const { elements } of this.stream(stage)) yield elements.rows;
  }

  release(): void {
    for (const bytes of this.#lent.splice(0)) this.#buffers.give(bytes);
  }

  close(): void {
    this.#batches.length = 0;
    this.#lent = [];
    this.#buffers.clear();
    this.#file.close();
  }

  async #spill(batch: SpooledBatch): Promise<Spilled> {
    const bytes = encode(batch, (length) => this.#buffers.take(length).fill(0));
    const spilled = await this.#file.append(bytes);
    this.#buffers.give(bytes);
    return spilled;
  }

  async #load(place: number): Promise<{ batch: SpooledBatch; bytes?: Uint8Array }> {
    const kept = await this.#batches[place];
    if ("elements" in kept) return { batch: kept };
    const bytes = await this.#file.read(kept, this.#buffers.take(kept.length));
    return { batch: decode(bytes), bytes };
  }
}
