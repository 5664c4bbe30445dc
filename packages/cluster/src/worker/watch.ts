import { serving } from "../state/presence.ts";
import type { Ticket } from "../state/queues.ts";
import type { Context } from "./context.ts";
import type { HeldTask } from "./outbox.ts";
import type { Work } from "./task-runner.ts";

/** A task is late after this many times the round's slowest finished task, and the lock's time. */
const LATE = { slowest: 3, locks: 2, locksIfNoneFinished: 8 };
/** A copy is given this many times as long as what it is a copy of. */
const COPY_PATIENCE = 4;
/** `status` names the holder of a task that has run for this long. */
const NOTED_MS = 1000;

export function copyKey({ id, round }: Pick<Ticket, "id" | "round">, position: number): string {
  return `${id} ${round} ${position}`;
}

/**
 * Looks after the oldest task that an attempt holds. It notes who holds it, and if it is late, as
 * when a read or a write hangs, enqueues a copy for another worker. The first outcome counts.
 */
export class Watch {
  private readonly context: Context;
  private readonly work: Work;
  private readonly copy: number;
  private noted?: HeldTask;
  private copied?: string;

  constructor(context: Context, work: Work, { copy = 0 }: Ticket) {
    this.context = context;
    this.work = work;
    this.copy = copy;
  }

  /** False if the task is no longer wanted: its round is over, or another worker has done it. */
  async check(): Promise<boolean> {
    const { ref, outbox } = this.work;
    const [task] = outbox.held;
    if (task !== this.noted) await this.clear();
    if (!task) return true;
    const elapsedMs = performance.now() - task.began;
    const isNew = this.noted === undefined && elapsedMs >= NOTED_MS;
    if (isNew) this.noted = task;
    const holder = isNew ? { task: task.id, worker: this.context.name, elapsedMs } : undefined;
    const round = await this.context.cluster.records.holds.check(ref, task.position, holder);
    // This worker may have reported the task itself in the meantime.
    if (task !== outbox.held[0]) return true;
    if (round && !this.copied && elapsedMs > this.limitMs(round.longestMs)) await this.makeCopy();
    return round !== undefined;
  }

  /** Takes back what it has said of a task that is no longer held. */
  async clear(): Promise<void> {
    const { cluster, copied, name } = this.context;
    const { noted } = this;
    if (this.copied) copied.delete(this.copied);
    this.copied = undefined;
    this.noted = undefined;
    if (noted)
      await cluster.records.holds.release(this.work.ref.id, { task: noted.id, worker: name });
  }

  private limitMs(slowestMs?: number): number {
    const { lockMs } = this.context.options;
    const limit =
      slowestMs === undefined
        ? LATE.locksIfNoneFinished * lockMs
        : Math.max(LATE.slowest * slowestMs, LATE.locks * lockMs);
    return limit * COPY_PATIENCE ** this.copy;
  }

  /** Only once all of the round's other tasks have begun, and if there is another worker. */
  private async makeCopy(): Promise<void> {
    const { cluster, copied, options } = this.context;
    const { ref, tasks, outbox } = this.work;
    const { held } = outbox;
    const { role } = tasks[0];
    const [waiting, members] = await Promise.all([
      cluster.queues.waitingJobs(role),
      cluster.presence.members(),
    ]);
    if (waiting.includes(ref.id) || serving(members, role).length < 2) return;
    const [first, end] = [held[0].position, held[held.length - 1].position + 1];
    this.copied = copyKey(ref, first);
    copied.add(this.copied);
    options.log.warn(
      { job: ref.id, round: ref.round, task: held[0].id },
      "task late; copy enqueued",
    );
    await cluster.queues.add(role, { ...ref, first, end, copy: this.copy + 1 });
  }
}
