// The submitter's side of one round of reading tasks. protocol.ts explains the whole.
import { setTimeout as sleep } from "node:timers/promises";
import { GreediError } from "@greedi/core";
import type { ReadingTask } from "@greedi/mapreduce";
import type { Queue } from "bullmq";
import { FORMAT_VERSION } from "../common/version.ts";
import type { Cluster } from "../jobs/cluster.ts";
import { UPLOAD_LEASE_MS } from "../state/records.ts";
import {
  fromBuffer,
  type ReadingTicket,
  type Reply,
  repliesKey,
  type Success,
  toBuffer,
} from "./protocol.ts";

/** Few tasks are on the queue at once, so that submitters take turns. */
const TASKS_PER_THREAD = 3;
const SHORTEST_POLL_MS = 4;
const LONGEST_POLL_MS = 100;
const UPKEEP_MS = 1000;
/**
 * A task is sent again once it has taken this long, and this many times the round's longest. The
 * wait doubles each time. That covers a lost entry, a dead worker and a read that hangs.
 */
const LATE_MS = 10_000;
const LATE_FACTOR = 4;
const MOST_SENDS = 6;

/** The workers cannot read the input after all. The submitter still may. */
export class NotReadInPlace extends GreediError {}

export interface RoundSetup {
  cluster: Cluster;
  queue: Queue<ReadingTicket>;
  id: string;
  round: number;
  /** The threads of the workers that can read the input now. */
  countThreads(): Promise<number>;
  signal: AbortSignal;
}

export class ReadingRound {
  private readonly setup: RoundSetup;
  private readonly tasks: ReadingTask[];
  private readonly key: string;
  /** The tasks that have been sent and have not succeeded, by position. */
  private readonly open = new Map<number, { sends: number; sentAt: number }>();
  private readonly succeeded = new Map<number, Success>();
  private sent = 0;
  /** The list starts with a placeholder, since Redis keeps no empty list. */
  private repliesSeen = 1;
  private longestMs = 0;
  private threads = 0;
  private upkeptAt = Number.NEGATIVE_INFINITY;

  constructor(setup: RoundSetup, tasks: ReadingTask[]) {
    this.setup = setup;
    this.tasks = tasks;
    this.key = repliesKey(setup.cluster.keys, setup);
  }

  /** In the order of the tasks. */
  async *successes(): AsyncGenerator<Success> {
    const { redis } = this.setup.cluster;
    try {
      await Promise.all([redis.rpush(this.key, ""), redis.pexpire(this.key, UPLOAD_LEASE_MS)]);
      for (const position of this.tasks.keys()) {
        yield await this.waitFor(position);
        this.succeeded.delete(position);
      }
    } finally {
      // Workers discard the entries that are left.
      redis.unlink(this.key).catch(() => {});
    }
  }

  private async waitFor(position: number): Promise<Success> {
    const { signal } = this.setup;
    for (let pauseMs = SHORTEST_POLL_MS; ; pauseMs = Math.min(1.2 * pauseMs, LONGEST_POLL_MS)) {
      signal.throwIfAborted();
      if (performance.now() - this.upkeptAt > UPKEEP_MS) await this.upkeep();
      const known = this.succeeded.get(position);
      if (known) return known;
      await this.collect();
      const room = TASKS_PER_THREAD * this.threads - this.open.size;
      const length = Math.max(0, Math.min(room, this.tasks.length - this.sent));
      await Promise.all(Array.from({ length }, () => this.send(this.sent++)));
      if (!this.succeeded.has(position)) await sleep(pauseMs);
    }
  }

  private async upkeep(): Promise<void> {
    const { cluster, countThreads } = this.setup;
    this.upkeptAt = performance.now();
    if ((await cluster.redis.pexpire(this.key, UPLOAD_LEASE_MS)) === 0)
      throw new NotReadInPlace("Redis lost their replies");
    this.threads = await countThreads();
    if (this.threads === 0) throw new NotReadInPlace("they have gone");
    const lateMs = Math.max(LATE_MS, LATE_FACTOR * this.longestMs);
    for (const [position, { sends, sentAt }] of [...this.open]) {
      if (performance.now() - sentAt > lateMs * 2 ** (sends - 1))
        await this.send(position, "they do not answer");
    }
  }

  private async collect(): Promise<void> {
    const replies = await this.setup.cluster.redis.lrangeBuffer(this.key, this.repliesSeen, -1);
    this.repliesSeen += replies.length;
    for (const reply of replies.map((bytes) => fromBuffer<Reply>(bytes))) {
      const { position } = reply;
      const waiting = this.open.get(position);
      // A task that was sent twice may answer twice.
      if (!waiting) continue;
      if ("cause" in reply) {
        if (reply.isFinal) throw new NotReadInPlace(reply.cause);
        await this.send(position, reply.cause);
        continue;
      }
      this.open.delete(position);
      this.succeeded.set(position, reply);
      this.longestMs = Math.max(this.longestMs, performance.now() - waiting.sentAt);
    }
  }

  /** `cause` says why it is sent again. */
  private async send(position: number, cause?: string): Promise<void> {
    const { queue, id, round } = this.setup;
    const sends = (this.open.get(position)?.sends ?? 0) + 1;
    if (sends > MOST_SENDS) throw new NotReadInPlace(cause);
    this.open.set(position, { sends, sentAt: performance.now() });
    const task = this.tasks[position];
    const ticket = { formatVersion: FORMAT_VERSION, id, round, position };
    await queue.add(
      task.id,
      { ...ticket, task: toBuffer(task).toString("base64") },
      { jobId: `${id}_${round}_${position}_${sends}`, removeOnComplete: true, removeOnFail: true },
    );
  }
}
