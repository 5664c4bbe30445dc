import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { Worker } from "bullmq";
import { QUEUE_NAMES, type Ticket } from "../state/queues.ts";
import { Attempt, type AttemptContext } from "./attempt.ts";

const PAUSE_AFTER_ERROR_MS = 1000;

/**
 * Takes entries off the queues, never more tasks than it has threads. It drives BullMQ's workers by hand, because
 * each would otherwise fill a concurrency of its own, and hold tasks that another machine could be running.
 */
export class Consumer {
  private readonly context: AttemptContext;
  private readonly workers: Worker<Ticket>[];
  private readonly loops: Promise<void>[];
  private readonly attempts = new Map<Attempt, Promise<void>>();
  /** For each queue, what wakes its loop when a thread is free. */
  private readonly wakers: ((() => void) | undefined)[] = [];
  private busy = 0;
  private stopping = false;

  constructor(context: AttemptContext) {
    this.context = context;
    const { cluster, options } = context;
    // Reducers come first, so that a job near its end does not wait behind the map tasks of later ones.
    const roles = options.role === "all" ? (["reducer", "mapper"] as const) : [options.role];
    this.workers = roles.map((role) =>
      new Worker<Ticket>(QUEUE_NAMES[role], null, {
        ...cluster.queues.options,
        lockDuration: options.lockMs,
        stalledInterval: Math.ceil(options.lockMs / 3),
        // An attempt counts the stalls itself, so that the cause reaches the job's record.
        maxStalledCount: Number.MAX_SAFE_INTEGER,
        drainDelay: 1,
      })
        // These repeat the connection's errors, which the heartbeat reports once.
        .on("error", () => {}),
    );
    this.loops = this.workers.map((worker, rank) => this.consume(worker, rank));
  }

  get activeTasks(): number {
    return this.busy;
  }

  async stop(): Promise<void> {
    this.stopping = true;
    this.wake();
    for (const attempt of this.attempts.keys()) attempt.handBack();
    await Promise.all(this.attempts.values());
    await Promise.all(this.workers.map((worker) => worker.close(true)));
    await Promise.all(this.loops);
  }

  private get isFull(): boolean {
    return this.busy >= this.context.options.concurrency;
  }

  private wake(): void {
    for (const waker of this.wakers.splice(0)) waker?.();
  }

  private async consume(worker: Worker<Ticket>, rank: number): Promise<void> {
    const { cluster, options } = this.context;
    await worker.startStalledCheckTimer();
    while (!this.stopping) {
      if (this.isFull) {
        await new Promise<void>((resolve) => {
          this.wakers[rank] = resolve;
        });
        continue;
      }
      try {
        await this.takeOne(worker);
      } catch (error) {
        if (this.stopping) return;
        options.log.warn(
          { queue: worker.name, cause: cluster.describe(error) },
          "could not take a task",
        );
        await sleep(PAUSE_AFTER_ERROR_MS);
      }
    }
  }

  private async takeOne(worker: Worker<Ticket>): Promise<void> {
    const token = randomUUID();
    const entry = await worker.getNextJob(token);
    if (!entry) return;
    const threads = entry.data.work ? 1 : 0;
    // The other queue may have taken the last thread in the meantime.
    if (this.stopping || (threads > 0 && this.isFull)) {
      await entry.moveToWait(token);
      return;
    }
    this.busy += threads;
    const attempt = new Attempt(this.context, entry, token);
    const done = attempt.run(() => {
      this.busy -= threads;
      this.wake();
    });
    this.attempts.set(
      attempt,
      done.then(() => void this.attempts.delete(attempt)),
    );
  }
}
