import { GreediError } from "@greedi/core";
import type { Access } from "@greedi/formats/ranges";
import type { SharedWork } from "@greedi/kernels";
import { checkKernelChoice } from "../kernel.ts";
import type { ReadingTask } from "../reading/run.ts";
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
  /** Where tasks may open input files. Default: nowhere. */
  access?: Access;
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
    checkKernelChoice();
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
    const { independent } = this.#options;
    const order = { kind: "run", spec, task } as const;
    const output = (await this.#inTurn({ order, store, independent }, signal)) as TaskOutput;
    for (const [name, bytes] of output.blobs) await store.put(name, bytes);
    return output.outcome;
  }

  /** Runs a reading task, which stores its blobs as it goes, and returns its summary. */
  read(task: ReadingTask, store: BlobStore, signal?: AbortSignal): Promise<unknown> {
    return this.#inTurn({ order: { kind: "read", task }, store }, signal);
  }

  async close(): Promise<void> {
    this.#isClosed = true;
    clearTimeout(this.#idleTimer);
    await Promise.all(
      Array.from(this.#threads, (thread) => thread.kill(new GreediError("the pool was closed"))),
    );
  }

  async #inTurn(assignment: Assignment, signal?: AbortSignal): Promise<unknown> {
    if (this.#turns < this.#options.threads) this.#turns++;
    else await new Promise<void>((resume) => this.#waiting.push(resume));
    try {
      return await this.#compute(assignment, signal);
    } finally {
      this.#passTurn();
    }
  }

  async #compute(assignment: Assignment, signal?: AbortSignal): Promise<unknown> {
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
    const { plugins = [], access = [] } = this.#options;
    const thread = new Thread({ plugins, access }, (work) => this.#recruit(work));
    this.#threads.add(thread);
    void thread.exited.then(() => this.#threads.delete(thread));
    return thread;
  }
}
