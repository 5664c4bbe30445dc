import { GreediError } from "@greedi/core";
import type { SharedWork } from "@greedi/kernels";
import type { JobSpec } from "../spec.ts";
import type { BlobStore } from "../store.ts";
import type { Task, TaskOutcome, TaskOutput } from "../tasks/run.ts";
import { type Assignment, Thread } from "./handle.ts";

/** WebAssembly never gives memory back, so an idle pool ends its threads. */
const IDLE_MS = 10_000;

export interface PoolOptions {
  threads: number;
  /** Paths of the modules that the threads load. */
  plugins?: string[];
  independent?: Assignment["independent"];
}

/**
 * Runs tasks on threads, so that the main thread stays free for locks, signals and the store.
 * Threads without a task help those that have one, which a library's pool would not let them.
 */
export class TaskPool {
  readonly #options: PoolOptions;
  /** Until they have exited. */
  readonly #threads = new Set<Thread>();
  readonly #busy = new Set<Thread>();
  readonly #waiting: (() => void)[] = [];
  /** The tasks that have their turn. */
  #turns = 0;
  #idleTimer?: NodeJS.Timeout;
  #isClosed = false;

  constructor(options: PoolOptions) {
    this.#options = options;
  }

  /** Starts threads ahead of their tasks. */
  warm(count: number): void {
    while (!this.#isClosed && this.#alive().length < Math.min(count, this.#options.threads))
      this.#spawn();
  }

  /**
   * Runs a task and stores what it wrote. Aborting stops the computing. A `TaskError` would only
   * happen again.
   */
  async run(
    spec: JobSpec,
    task: Task,
    store: BlobStore,
    signal?: AbortSignal,
  ): Promise<TaskOutcome> {
    if (this.#turns < this.#options.threads) this.#turns++;
    else await new Promise<void>((resume) => this.#waiting.push(resume));
    let output: TaskOutput;
    try {
      output = await this.#compute(
        { spec, task, store, independent: this.#options.independent },
        signal,
      );
    } finally {
      this.#passTurn();
    }
    for (const [name, bytes] of output.blobs) await store.put(name, bytes);
    return output.outcome;
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#idleTimer);
    await Promise.all(
      Array.from(this.#threads, (thread) => thread.kill(new GreediError("the pool was closed"))),
    );
  }

  async #compute(assignment: Assignment, signal?: AbortSignal): Promise<TaskOutput> {
    signal?.throwIfAborted();
    if (this.#isClosed) throw new GreediError("the pool was closed");
    clearTimeout(this.#idleTimer);
    const thread = this.#idle()[0] ?? this.#spawn();
    const interrupt = (): void => void thread.interrupt(signal?.reason);
    this.#busy.add(thread);
    signal?.addEventListener("abort", interrupt);
    try {
      return await thread.run(assignment);
    } finally {
      signal?.removeEventListener("abort", interrupt);
      this.#busy.delete(thread);
    }
  }

  #passTurn(): void {
    const next = this.#waiting.shift();
    next?.();
    if (next) return;
    this.#turns--;
    for (const { sharedWork } of this.#busy) if (sharedWork) this.#recruit(sharedWork);
    if (this.#turns > 0) return;
    clearTimeout(this.#idleTimer);
    this.#idleTimer = setTimeout(() => {
      for (const thread of this.#idle()) thread.retire();
    }, IDLE_MS).unref();
  }

  #recruit(work: SharedWork): void {
    this.warm(this.#options.threads);
    for (const thread of this.#idle()) thread.assist(work);
  }

  #alive(): Thread[] {
    return [...this.#threads].filter(({ isAlive }) => isAlive);
  }

  #idle(): Thread[] {
    return this.#alive().filter((thread) => !this.#busy.has(thread));
  }

  #spawn(): Thread {
    const thread = new Thread(this.#options.plugins ?? [], (work) => this.#recruit(work));
    this.#threads.add(thread);
    void thread.exited.then(() => this.#threads.delete(thread));
    return thread;
  }
}
