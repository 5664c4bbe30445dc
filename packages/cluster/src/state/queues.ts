// A queue entry is a range of one round's tasks, and the queues are first in, first out. A round
// starts with about one entry for each thread of the cluster, however many tasks it has. Workers
// then split their ranges for idle threads, and put them back to let other jobs have a turn
// (worker/share.ts). So the queues stay short, and a job costs few commands to run or to cancel.
import { randomBytes } from "node:crypto";
import type { Task } from "@greedi/mapreduce";
import { Queue, type QueueBaseOptions } from "bullmq";
import { FORMAT_VERSION } from "../common/version.ts";
import type { Connection } from "../redis/connection.ts";
import type { TaskRange } from "./holds.ts";
import type { Keys } from "./keys.ts";

export const QUEUE_NAMES = { mapper: "mappers", reducer: "reducers" } as const;

/** How many of the newest entries a worker looks at, to see who waits. */
const LOOK_AHEAD = 64;

/** What a queue entry holds. */
export interface Ticket extends TaskRange {
  formatVersion: number;
  /** How often in a row a task of this range has thrown. */
  failures?: number;
  /** Set on a copy of a late task: 1 for the first copy, 2 for a copy of that. */
  copy?: number;
  /** How many workers have begun the task at `position` with no other task beside it. */
  alone?: { position: number; starts: number };
}

function jobOf(entryId: string): string {
  return entryId.slice(0, entryId.indexOf("_"));
}

/** The two BullMQ queues. */
export class Queues {
  readonly options: QueueBaseOptions & { prefix: string };
  readonly of: Record<Task["role"], Queue<Ticket>>;
  private readonly redis: Connection;

  constructor(redis: Connection, keys: Keys) {
    this.redis = redis;
    // BullMQ's own check of the server only prints warnings: `findUnfitness` takes its place.
    this.options = { connection: redis, prefix: keys.tag, skipVersionCheck: true };
    // Nothing reads BullMQ's event streams, so they are kept short.
    const options = { ...this.options, streams: { events: { maxLen: 100 } } };
    // A queue's errors repeat the connection's, which commands report when they matter.
    const open = (name: string): Queue<Ticket> =>
      new Queue<Ticket>(name, options).on("error", () => {});
    this.of = { mapper: open(QUEUE_NAMES.mapper), reducer: open(QUEUE_NAMES.reducer) };
  }

  /**
   * Entries are added one by one and never delayed. BullMQ's flows and bulk calls do not survive
   * SCRIPT FLUSH, and its delays go by the clock of whichever worker asks.
   */
  async add(role: Task["role"], entry: Omit<Ticket, "formatVersion">): Promise<void> {
    const { id, run, round, first, end, failures, copy } = entry;
    await this.of[role].add(
      `round ${round}, tasks ${first} to ${end - 1}`,
      { formatVersion: FORMAT_VERSION, id, run, round, first, end, failures, copy },
      { jobId: `${id}_${run}_${round}_${first}_${randomBytes(4).toString("hex")}` },
    );
  }

  /** The jobs of the entries that wait. A plain LRANGE costs one command, and a script two. */
  async waitingJobs(role: Task["role"]): Promise<string[]> {
    return (await this.redis.lrange(this.of[role].toKey("wait"), 0, LOOK_AHEAD - 1)).map(jobOf);
  }

  /** The jobs with an entry that waits or is in a worker's hands, read in one step. */
  async enqueuedJobs(role: Task["role"]): Promise<Set<string>> {
    return new Set((await this.of[role].getRanges(["wait", "active"], 0, -1)).map(jobOf));
  }

  /** Takes a job off the queues. An entry in a worker's hands stays until the worker notices. */
  async withdraw(id: string): Promise<void> {
    for (const queue of Object.values(this.of)) {
      // Only version 1 has entries in the last two states.
      const entries = await queue.getRanges(["wait", "delayed", "waiting-children"], 0, -1);
      // One at a time, so that other clients are served in between.
      for (const entry of entries.filter((entryId) => jobOf(entryId) === id))
        await queue.remove(entry, { removeChildren: false });
    }
  }
}
