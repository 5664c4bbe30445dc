import { setMaxListeners } from "node:events";
import { availableParallelism } from "node:os";
import { setImmediate } from "node:timers/promises";
import { Arena, kernelModule } from "@greedi/kernels";
import { decode, encode, sizeOf } from "../blobs.ts";
import { LocalStore } from "../local-store.ts";
import { TaskPool } from "../pool/pool.ts";
import { BLOCK_PREFIX } from "../reading/blocks.ts";
import type { ReadingHost } from "../reading/host.ts";
import { ReusedMemory } from "../reading/reused-memory.ts";
import { type ReadingTask, runReadingTask } from "../reading/run.ts";
import type { ReadingRunner } from "../reading/runner.ts";
import { type BlobStore, putAll } from "../store.ts";

const MOST_BYTES_AS_VALUES = 96 * 2 ** 20;
/** It holds one batch of rows from a file. */
const STAGING_BYTES = 2 ** 20;
/** Work on the main thread pauses this often for signals and timers. */
const PAUSE_EVERY_MS = 20;

export interface LocalSetup {
  /** Where the job's blobs go. A job that is only looked at needs none. */
  store?: BlobStore;
  /** The threads that will run the job's later tasks too, if those run in this process. */
  pool?: TaskPool;
  signal?: AbortSignal;
}

/**
 * Runs reading tasks in this process: a lone task on the main thread, so that a small job waits for
 * no other, and several on the pool. Blocks stay here, whatever store the job has.
 */
export class LocalReading implements ReadingRunner {
  readonly sharesFiles: boolean;
  readonly #setup: LocalSetup;
  /** The first blocks made on the main thread. A small input is never encoded. */
  readonly #values = new Map<string, unknown>();
  #valueBytes = 0;
  readonly #blocks = new LocalStore();
  #ownPool?: TaskPool;
  #mainHost?: ReadingHost;
  #pausedAt = performance.now();

  /** What threads see: the blocks and the job's store as one. */
  readonly #store: BlobStore = {
    get: async (name) =>
      this.#values.has(name) ? encode(this.#values.get(name)) : this.#storeOf(name).get(name),
    put: (name, bytes) => this.#storeOf(name).put(name, bytes),
  };

  constructor(setup: LocalSetup) {
    this.#setup = setup;
    this.sharesFiles = setup.pool !== undefined;
  }

  async *run(tasks: ReadingTask[]): AsyncGenerator<unknown> {
    const { signal: outer } = this.#setup;
    outer?.throwIfAborted();
    if (tasks.length === 1) return yield await runReadingTask(this.#host(), tasks[0]);
    const dropping = new AbortController();
    const signal = AbortSignal.any(outer ? [outer, dropping.signal] : [dropping.signal]);
    setMaxListeners(0, signal);
    const pool = this.#pool();
    const running = tasks.map((task) => pool.read(task, this.#store, signal));
    const settled = Promise.allSettled(running);
    try {
      for (const summary of running) yield await summary;
    } finally {
      dropping.abort();
      await settled;
    }
  }

  async read<T>(name: string): Promise<T> {
    await this.#pause();
    return (this.#values.get(name) as T) ?? decode<T>(await this.#store.get(name));
  }

  async write(name: string, value: unknown): Promise<void> {
    const isBlock = name.startsWith(BLOCK_PREFIX);
    if (isBlock) this.#valueBytes += sizeOf(value);
    if (isBlock && this.#valueBytes <= MOST_BYTES_AS_VALUES) this.#values.set(name, value);
    else await this.#store.put(name, encode(value));
  }

  async close(): Promise<void> {
    this.#values.clear();
    this.#blocks.close();
    this.#mainHost = undefined;
    await this.#ownPool?.close();
  }

  #storeOf(name: string): BlobStore {
    return (name.startsWith(BLOCK_PREFIX) ? undefined : this.#setup.store) ?? this.#blocks;
  }

  #pool(): TaskPool {
    if (this.#setup.pool) return this.#setup.pool;
    this.#ownPool ??= new TaskPool({ threads: availableParallelism(), access: "anywhere" });
    return this.#ownPool;
  }

  #host(): ReadingHost {
    if (this.#mainHost) return this.#mainHost;
    const memory = new ReusedMemory();
    let arena: Arena | undefined;
    this.#mainHost = {
      get arena() {
        arena ??= new Arena(kernelModule(), STAGING_BYTES);
        return arena;
      },
      access: "anywhere",
      memory,
      read: (name) => this.read(name),
      write: (name, value) => this.write(name, value),
      allocate: (length) => this.#setup.store?.allocate?.(length) ?? memory.take(length).fill(0),
      put: (blobs) => putAll(this.#store, blobs),
      pause: () => this.#pause(),
    };
    return this.#mainHost;
  }

  async #pause(): Promise<void> {
    if (performance.now() - this.#pausedAt > PAUSE_EVERY_MS) {
      await setImmediate();
      this.#pausedAt = performance.now();
    }
    this.#setup.signal?.throwIfAborted();
  }
}
