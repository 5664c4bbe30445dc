import type { Task } from "@greedi/mapreduce";
import { type FlowJob, FlowProducer, type JobsOptions, Queue, type QueueBaseOptions } from "bullmq";
import type { Redis } from "ioredis";
import { FORMAT_VERSION } from "../common/version.ts";
import type { Keys } from "./keys.ts";
import type { RoundRef } from "./records.ts";

export const QUEUE_NAMES = { mapper: "mappers", reducer: "reducers" } as const;

/** How often a task that throws is tried. */
export const ATTEMPTS = 3;

/** A queue entry: one task of a round or, without `work`, the parent that closes the round. */
export interface Ticket extends RoundRef {
  formatVersion: number;
  work?: { position: number; task: Task };
}

/** Outcomes and failures go to the job's record, so an entry that is over has no further use. */
const ENTRY_OPTIONS: JobsOptions = {
  attempts: ATTEMPTS,
  backoff: { type: "exponential", delay: 500 },
  removeOnComplete: true,
  removeOnFail: true,
};

function parentId({ id, run, round }: RoundRef): string {
  return `${id}_${run}_${round}`;
}

/** The two BullMQ queues. Each round of a job is one flow on them. */
export class Queues {
  readonly options: QueueBaseOptions & { prefix: string };
  readonly mappers: Queue<Ticket>;
  readonly reducers: Queue<Ticket>;
  private readonly flows: FlowProducer;

  constructor(redis: Redis, keys: Keys) {
    // BullMQ's own check of the server only prints warnings: `findUnfitness` takes its place.
    this.options = { connection: redis, prefix: keys.tag, skipVersionCheck: true };
    // Nothing reads BullMQ's event streams, so they are kept short.
    const options = { ...this.options, streams: { events: { maxLen: 100 } } };
    this.mappers = new Queue(QUEUE_NAMES.mapper, options);
    this.reducers = new Queue(QUEUE_NAMES.reducer, options);
    this.flows = new FlowProducer(this.options);
    // These repeat the connection's errors, which commands report when they matter.
    for (const queue of [this.mappers, this.reducers]) queue.on("error", () => {});
  }

  /** Enqueues a round, less the tasks at the positions in `skip`. Entries that are there already are kept. */
  async dispatch(ref: RoundRef, tasks: Task[], skip?: Set<number>): Promise<void> {
    const ticket: Ticket = {
      formatVersion: FORMAT_VERSION,
      id: ref.id,
      run: ref.run,
      round: ref.round,
    };
    const children = tasks
      .map((task, position) => ({
        name: task.id,
        queueName: QUEUE_NAMES[task.role],
        data: { ...ticket, work: { position, task } },
        opts: {
          ...ENTRY_OPTIONS,
          jobId: `${parentId(ref)}_${position}`,
          removeDependencyOnFailure: true,
        },
      }))
      .filter((_, position) => !skip?.has(position));
    const flow: FlowJob = {
      name: `close round ${ref.round}`,
      queueName: QUEUE_NAMES.reducer,
      data: ticket,
      opts: { ...ENTRY_OPTIONS, jobId: parentId(ref) },
      children,
    };
    await this.flows.add(flow);
  }

  async holds(ref: RoundRef): Promise<boolean> {
    return (await this.reducers.getJob(parentId(ref))) !== undefined;
  }

  /** Takes a round off the queues. Entries in a worker's hands stay until it notices that they are stale. */
  async withdraw(ref: RoundRef): Promise<void> {
    const parent = await this.reducers.getJob(parentId(ref));
    await parent?.removeUnprocessedChildren();
    await this.reducers.remove(parentId(ref), { removeChildren: false });
  }
}
