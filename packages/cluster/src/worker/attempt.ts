import { TaskError } from "@greedi/core";
import type { Task } from "@greedi/mapreduce";
import type { Job } from "bullmq";
import { abortable } from "../common/abortable.ts";
import { checkVersion, FORMAT_VERSION } from "../common/version.ts";
import type { Ticket } from "../state/queues.ts";
import type { Context } from "./context.ts";
import { Outbox } from "./outbox.ts";
import { Dropped, type HeldEntry, Passed, settle } from "./settle.ts";
import { share } from "./share.ts";
import { TaskRunner, type Work } from "./task-runner.ts";
import type { TaskEnding } from "./types.ts";
import { copyKey, Watch } from "./watch.ts";

/** An entry that has outlived this many workers runs with no other task beside it. */
const SUSPECT_STALLS = 2;
/** A task that has outlived this many more, each on its own, is taken to be what kills them. */
const MOST_STARTS_ALONE = 3;
/** How often outcomes are committed, and so how soon a task learns that it was cancelled. */
const TICK_MS = 1000;
const RENEWALS_PER_LOCK = 4;

/** One try at one queue entry, from taking its lock to giving it up. */
export class Attempt {
  private readonly context: Context;
  private readonly held: HeldEntry;
  private readonly entry: Job<Ticket>;
  private readonly handingBack = new AbortController();
  private readonly controller = new AbortController();
  private outbox?: Outbox;

  constructor(context: Context, held: HeldEntry) {
    this.context = context;
    this.held = held;
    this.entry = held.entry;
  }

  /** Stops the computing, and returns the entry to the head of its queue. */
  handBack(): void {
    this.handingBack.abort();
    this.controller.abort(new Dropped());
  }

  /** Never rejects. It holds one of the worker's slots for as long as it computes. */
  async run(): Promise<void> {
    const { cluster, options, slots } = this.context;
    const { entry, token } = this.held;
    // A worker that has lost the lock goes on while its outcome is wanted: the first one counts.
    const renew = (): unknown => entry.extendLock(token, options.lockMs).catch(() => {});
    const renewal = setInterval(renew, options.lockMs / RENEWALS_PER_LOCK).unref();
    slots.take(this);
    try {
      await this.execute().then(
        () => entry.moveToCompleted(null, token, false),
        (error: unknown) => {
          const ending = { error, outbox: this.outbox, stopping: this.handingBack.signal };
          return settle(this.context, this.held, ending, () => slots.release(this));
        },
      );
    } catch (error) {
      // Most often the lock ran out. Whoever gets the entry next finds it done, or does it.
      const fields = { job: entry.data.id, cause: cluster.describe(error) };
      options.log.warn(fields, "could not release the queue entry");
    } finally {
      slots.release(this);
      clearInterval(renewal);
    }
  }

  private async execute(): Promise<void> {
    const { cluster, options, slots, sweeper } = this.context;
    const work = await abortable(this.prepare(), this.controller.signal);
    if (!work) return;
    const { ref, outbox, signal } = work;
    this.outbox = outbox;
    const stopWatching = this.startWatching(work);
    try {
      await this.compute(work);
      slots.release(this);
      if ((await abortable(outbox.commit(), signal)) !== "finished") return;
    } finally {
      await stopWatching();
    }
    // Whoever reports a round's last task closes the round, on the main thread.
    if (!(await cluster.rounds.close(ref))) return;
    options.log.info({ job: ref.id, rounds: ref.round }, "job completed");
    sweeper.free(ref.id);
  }

  /** Undefined if the entry is stale. */
  private async prepare(): Promise<Work | undefined> {
    const { cluster, jobs, copied } = this.context;
    const ticket = this.entry.data;
    checkVersion(`job ${ticket.id}`, ticket.formatVersion);
    // The sweep restarts the jobs of earlier versions, and replaces an entry that lost its data.
    if (ticket.formatVersion !== FORMAT_VERSION) return undefined;
    const ref = { id: ticket.id, run: ticket.run, round: ticket.round };
    const isOwnCopy = ticket.copy !== undefined && copied.has(copyKey(ref, ticket.first));
    if (isOwnCopy || jobs.hangs(ref.id)) throw new Passed();
    const job = await jobs.open(ref);
    const pending = await cluster.records.holds.claim(ticket);
    if (!pending) return undefined;
    const tasks = await cluster.rounds.tasks(ref);
    const { signal } = this.controller;
    return { ref, job, tasks, pending, outbox: new Outbox(job.blobs, ref), signal };
  }

  private async compute(work: Work): Promise<void> {
    const { pending, outbox, signal } = work;
    const isSuspect = this.entry.stalledCounter >= SUSPECT_STALLS && pending.length > 0;
    if (isSuspect) await this.isolate(pending[0]);
    const runner = new TaskRunner(this.context, work);
    const ended = new AbortController();
    const sharing = share(this.context, this.entry, work, ended.signal).catch((error: unknown) =>
      this.controller.abort(error),
    );
    try {
      for (let position = pending.shift(); position !== undefined; position = pending.shift()) {
        await this.logged(work.tasks[position], () => runner.run(position));
        // A suspect entry commits each task, so that the next worker starts at the one to blame.
        if (isSuspect) await abortable(outbox.commit(), signal);
        else if (outbox.isFull) {
          await abortable(outbox.settled(), signal);
          this.commitMeanwhile(outbox);
        }
      }
    } finally {
      ended.abort();
      await sharing;
    }
  }

  /** If this worker dies too, the task is to blame, since no other will have run beside it. */
  private async isolate(position: number): Promise<void> {
    const { data, stalledCounter } = this.entry;
    const starts = data.alone?.position === position ? data.alone.starts : 0;
    if (starts >= MOST_STARTS_ALONE) {
      throw new TaskError(
        `${stalledCounter} workers died or froze while running it; it may need more memory`,
      );
    }
    await this.context.slots.isolate(this, this.controller.signal);
    await this.entry.updateData({ ...data, alone: { position, starts: starts + 1 } });
  }

  private commitMeanwhile(outbox: Outbox): void {
    outbox.commit().then(
      (state) => (state === "stale" || state === "gone") && this.controller.abort(new Dropped()),
      (error: unknown) => this.controller.abort(error),
    );
  }

  /** Returns the function that stops it. */
  private startWatching(work: Work): () => Promise<void> {
    const watch = new Watch(this.context, work, this.entry.data);
    let checking: Promise<void> | undefined;
    const check = async (): Promise<void> => {
      // A check that fails is made up for by the next.
      if (!(await watch.check().catch(() => true))) this.controller.abort(new Dropped());
      checking = undefined;
    };
    const tick = (): void => {
      if (work.outbox.isReady) this.commitMeanwhile(work.outbox);
      else checking ??= check();
    };
    const tickMs = Math.min(TICK_MS, this.context.options.lockMs / RENEWALS_PER_LOCK);
    const timer = setInterval(tick, tickMs).unref();
    return async () => {
      clearInterval(timer);
      await checking;
      await watch.clear().catch(() => {});
    };
  }

  private async logged(task: Task, action: () => Promise<void>): Promise<void> {
    const { cluster, options } = this.context;
    const { id, round } = this.entry.data;
    const fields = { job: id, round, task: task.id, shard: task.shard };
    const began = performance.now();
    const ended = (ending: TaskEnding, cause?: string): void => {
      const seconds = Math.round(performance.now() - began) / 1000;
      options.onTaskEnd?.(task.role, ending, seconds);
      options.log[cause ? "warn" : "info"]({ ...fields, seconds, cause }, `task ${ending}`);
    };
    options.log.info(fields, "task started");
    try {
      await action();
    } catch (error) {
      if (error instanceof Dropped) ended("dropped");
      else ended("failed", cluster.describe(error));
      throw error;
    }
    ended("completed");
  }
}
