import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Task } from "@greedi/mapreduce";
import { Worker } from "bullmq";
import { QUEUE_NAMES, type Ticket } from "../state/queues.ts";
import { Attempt } from "./attempt.ts";
import type { Context } from "./context.ts";

const PAUSE_AFTER_ERROR_MS = 1000;

/**
 * Takes entries off the queues, never more than it has threads. It drives BullMQ's workers by hand,
 * because each would otherwise fill a concurrency of its own, and hold tasks that another machine
 * could be running.
 */
export class Consumer {
  /** Why the last try to take an entry failed, for each queue where it did. */
  readonly faults = new Map<string, string>();
  private readonly context: Context;
  private readonly workers: Worker<Ticket>[];
  private readonly loops: Promise<void>[];
  private readonly attempts = new Map<Attempt, Promise<void>>();
  private isStopping = false;

  constructor(context: Context) {
    this.context = context;
    const { cluster, options } = context;
    const roles = options.role === "all" ? (["reducer", "mapper"] as const) : [options.role];
    this.workers = roles.map((role) =>
      new Worker<Ticket>(QUEUE_NAMES[role], null, {
        ...cluster.queues.options,
        lockDuration: options.lockMs,
        stalledInterval: Math.ceil(options.lockMs / 3),
        // An attempt counts the stalls itself, so that the cause reaches the job's record.
        maxStalledCount: Number.MAX_SAFE_INTEGER,
        drainDelay: 1,
        // Outcomes and failures go to the job's record, so an entry that is over has no use.
        removeOnComplete: { count: 0 },
      })
        // These repeat the connection's errors, which the heartbeat reports once.
        .on("error", () => {}),
    );
    this.loops = this.workers.map((worker, rank) => this.consume(worker, roles[rank]));
  }

  /** Hands the running entries back. */
  async stop(): Promise<void> {
    this.isStopping = true;
    this.context.slots.wake();
    for (const attempt of this.attempts.keys()) attempt.handBack();
    await Promise.all([
      ...this.attempts.values(),
      ...this.workers.map((worker) => worker.close(true)),
      ...this.loops,
    ]);
  }

  private async consume(worker: Worker<Ticket>, role: Task["role"]): Promise<void> {
    const { cluster, options, slots } = this.context;
    await worker.startStalledCheckTimer();
    let hasWaited = false;
    while (!this.isStopping) {
      if (slots.isFull) {
        // Reducers come first, so that a job near its end does not wait behind others' mappers.
        await slots.changed(role === "reducer");
        hasWaited = true;
        continue;
      }
      try {
        // Both queues are asked at once for a slot that has come free, so the first one wins.
        await this.takeOne(worker, role, !hasWaited);
        hasWaited = false;
        this.faults.delete(role);
      } catch (error) {
        if (this.isStopping) return;
        const cause = cluster.describe(error);
        this.faults.set(role, cause);
        options.log.warn({ queue: worker.name, cause }, "could not take a task");
        await sleep(PAUSE_AFTER_ERROR_MS);
      }
    }
  }

  private async takeOne(worker: Worker<Ticket>, role: Task["role"], block: boolean): Promise<void> {
    const token = randomUUID();
    const entry = await worker.getNextJob(token, { block });
    if (!entry) return;
    // The other queue may have taken the last thread in the meantime.
    if (this.isStopping || this.context.slots.isFull) {
      await entry.moveToWait(token);
      return;
    }
    const attempt = new Attempt(this.context, { entry, token, role });
    const done = attempt.run().then(() => void this.attempts.delete(attempt));
    this.attempts.set(attempt, done);
  }
}
