import { TaskError } from "@greedi/core";
import { type Job, UnrecoverableError } from "bullmq";
import { abortable } from "../common/abortable.ts";
import { FORMAT_VERSION } from "../common/version.ts";
import type { Cluster } from "../jobs/cluster.ts";
import { ATTEMPTS, type Ticket } from "../state/queues.ts";
import type { Executor } from "./executor.ts";
import type { TaskEnding, WorkerOptions } from "./types.ts";

/** A task that has outlived this many workers is taken to be what kills them. */
const MOST_LOST_WORKERS = 5;
/** How soon a running task learns that it was cancelled. */
const CHECK_MS = 1000;

export interface AttemptContext {
  cluster: Cluster;
  executor: Executor;
  options: WorkerOptions;
}

/** One try at one queue entry, from taking its lock to giving it up. */
export class Attempt {
  private readonly context: AttemptContext;
  private readonly entry: Job<Ticket>;
  private readonly token: string;
  private readonly fields: object;
  private readonly controller = new AbortController();
  private readonly began = performance.now();
  private handingBack = false;

  constructor(context: AttemptContext, entry: Job<Ticket>, token: string) {
    this.context = context;
    this.entry = entry;
    this.token = token;
    const { id, round, work } = entry.data;
    this.fields = { job: id, round, task: work?.task.id, shard: work?.task.shard };
  }

  /** Stops the computing, and returns the entry to the head of its queue. */
  handBack(): void {
    this.handingBack = true;
    this.controller.abort();
  }

  /** Never rejects. `onIdle` is called as soon as the thread is free, ahead of the bookkeeping. */
  async run(onIdle: () => void): Promise<void> {
    const { cluster, options } = this.context;
    const watch = setInterval(() => this.watch(), Math.min(CHECK_MS, options.lockMs / 4));
    try {
      await this.execute()
        .finally(onIdle)
        .then(
          () => this.entry.moveToCompleted(null, this.token, false),
          (error: unknown) => this.settleFailure(error),
        );
    } catch (error) {
      // Most often the lock ran out. Whoever gets the entry next finds it done, or does it.
      options.log.warn(
        { ...this.fields, cause: cluster.describe(error) },
        "could not release the queue entry",
      );
    } finally {
      clearInterval(watch);
    }
  }

  private async execute(): Promise<void> {
    const { executor, options } = this.context;
    const { data: ticket, stalledCounter } = this.entry;
    const { signal } = this.controller;
    const job = await abortable(executor.prepare(ticket), signal);
    if (!job) return;
    if (stalledCounter >= MOST_LOST_WORKERS) {
      throw new TaskError(
        `${stalledCounter} workers died or froze while running it; it may need more memory`,
      );
    }
    if (ticket.work) options.log.info(this.fields, "task started");
    await executor.execute(ticket, job, signal);
    this.ended("completed");
  }

  /** A task that has lost its lock goes on while its outcome is wanted: the first to finish counts. */
  private async watch(): Promise<void> {
    const { executor, options } = this.context;
    const [, wanted] = await Promise.allSettled([
      this.entry.extendLock(this.token, options.lockMs),
      executor.isWanted(this.entry.data),
    ]);
    if (wanted.status === "fulfilled" && !wanted.value) this.controller.abort();
  }

  private async settleFailure(error: unknown): Promise<unknown> {
    const { cluster, executor, options } = this.context;
    const { data: ticket, attemptsMade } = this.entry;
    const { aborted } = this.controller.signal;
    const isNewer = ticket.formatVersion > FORMAT_VERSION;
    // A stale task may fail just because its job's blobs have been freed.
    if (aborted || !(isNewer || (await executor.isWanted(ticket)))) {
      this.ended("dropped");
      return this.handingBack
        ? this.entry.moveToWait(this.token)
        : this.entry.moveToCompleted(null, this.token, false);
    }

    const cause = cluster.describe(error);
    this.ended("failed", cause);
    if (!(error instanceof TaskError) && attemptsMade + 1 < ATTEMPTS) {
      return this.entry.moveToFailed(new Error(cause), this.token, false);
    }
    const subject = ticket.work ? `task ${ticket.work.task.id}` : `round ${ticket.round}`;
    const tries = error instanceof TaskError ? "" : ` (tried ${ATTEMPTS} times)`;
    if (await cluster.stop(ticket.id, "failed", `${subject}${tries}: ${cause}`, ticket.run)) {
      options.log.error({ ...this.fields, cause }, "job failed");
    }
    return this.entry.moveToFailed(new UnrecoverableError(cause), this.token, false);
  }

  private ended(ending: TaskEnding, cause?: string): void {
    const { log, onTaskEnd } = this.context.options;
    const { work } = this.entry.data;
    const seconds = Math.round(performance.now() - this.began) / 1000;
    if (work) onTaskEnd?.(work.task.role, ending, seconds);
    if (work || cause)
      log[cause ? "warn" : "info"]({ ...this.fields, seconds, cause }, `task ${ending}`);
  }
}
