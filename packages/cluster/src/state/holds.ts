import type { JobStatus } from "../common/types.ts";
import { TenantState } from "./tenant-state.ts";

/** One round of one run of a job. `retry` starts a new run, and the old one's tasks go stale. */
export interface RoundRef {
  id: string;
  run: number;
  round: number;
}

/** The tasks of a round from the position `first` up to, but not including, `end`. */
export interface TaskRange extends RoundRef {
  first: number;
  end: number;
}

interface Holder {
  task: string;
  worker: string;
}

/** Neither a task's id nor a worker's name has a space. */
function fieldOf({ task, worker }: Holder): string {
  return `${task} ${worker}`;
}

/** Which of a job's tasks are still wanted, which workers hold them, and which have declined. */
export class Holds extends TenantState {
  /** Both lists have the oldest first. */
  async read(id: string): Promise<Pick<JobStatus, "running" | "declined">> {
    const [holds, declines] = await Promise.all([
      this.redis.hgetall(this.keys.holds(id)),
      this.redis.hgetall(this.keys.declines(id)),
    ]);
    const running = Object.entries(holds).map(([field, since]) => {
      const [task, worker] = field.split(" ");
      return { task, worker, since: Number(since) };
    });
    const declined = Object.entries(declines).map(([worker, text]) => {
      const space = text.indexOf(" ");
      return { worker, cause: text.slice(space + 1), since: Number(text.slice(0, space)) };
    });
    const byAge = (a: { since: number }, b: { since: number }): number => a.since - b.since;
    return { running: running.sort(byAge), declined: declined.sort(byAge) };
  }

  /** The positions that lack an outcome, or null if the round is over. The job is then running. */
  claim({ id, run, round, first, end }: TaskRange): Promise<number[] | null> {
    return this.scripts.onJob(id, "claim", [run, round, first, end]);
  }

  /**
   * Asks whether a task is still wanted, and notes its holder if one is given. If it is wanted, the
   * answer has the time of the round's slowest finished task, if there is one.
   */
  async check(
    { id, run, round }: RoundRef,
    position: number,
    holder?: Holder & { elapsedMs: number },
  ): Promise<{ longestMs?: number } | undefined> {
    const note = holder ? [fieldOf(holder), Math.round(holder.elapsedMs)] : ["", 0];
    const args = [run, round, position, ...note];
    const longestMs = await this.scripts.onJob<string | null>(id, "hold", args);
    if (longestMs === null) return undefined;
    return longestMs === "" ? {} : { longestMs: Number(longestMs) };
  }

  async release(id: string, holder: Holder): Promise<void> {
    await this.redis.hdel(this.keys.holds(id), fieldOf(holder));
  }

  /** False if the round is over. */
  decline({ id, run, round }: RoundRef, worker: string, cause: string): Promise<boolean> {
    return this.scripts.succeeds(id, "decline", [run, round, worker, cause]);
  }

  async undecline(id: string, worker: string): Promise<void> {
    await this.redis.hdel(this.keys.declines(id), worker);
  }
}
