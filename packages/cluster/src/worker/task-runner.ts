import { type BlobStore, inputsOf, type Task, type TaskOutcome } from "@greedi/mapreduce";
import { LostBlobError } from "../blobs/blob-reader.ts";
import type { NewBlob } from "../blobs/job-blobs.ts";
import type { Producer } from "../blobs/manifest.ts";
import { abortable } from "../common/abortable.ts";
import type { RoundRef } from "../state/holds.ts";
import type { Context } from "./context.ts";
import type { OpenJob } from "./open-jobs.ts";
import type { Outbox } from "./outbox.ts";
import { ReadAhead } from "./read-ahead.ts";

/** What the parts of an attempt at one queue entry share. */
export interface Work {
  ref: RoundRef;
  job: OpenJob;
  /** All of the round's tasks. */
  tasks: Task[];
  /** The positions of those that this attempt has yet to begin. */
  pending: number[];
  outbox: Outbox;
  signal: AbortSignal;
}

/**
 * Computes an entry's tasks, one at a time. If a task's input is an earlier task's output that has
 * been lost, as in a failover, it runs that task again first: the bytes come out the same.
 */
export class TaskRunner {
  private readonly context: Context;
  private readonly work: Work;
  private readonly inputs: ReadAhead;

  constructor(context: Context, work: Work) {
    const { job, tasks, pending } = work;
    this.context = context;
    this.work = work;
    const expected = pending.flatMap((position) => inputsOf(job.spec, tasks[position]));
    this.inputs = new ReadAhead(job.get, expected);
  }

  /** Leaves the task's outcome and its blobs in the outbox. */
  async run(position: number): Promise<void> {
    const { ref, tasks, outbox } = this.work;
    const began = performance.now();
    outbox.held.push({ position, id: tasks[position].id, began });
    const { outcome, outputs } = await this.compute(tasks[position], [ref.round, position]);
    outbox.add(outputs, { position, outcome, tookMs: performance.now() - began });
  }

  private async compute(
    task: Task,
    producer: Producer,
  ): Promise<{ outcome: TaskOutcome; outputs: NewBlob[] }> {
    const { job, signal } = this.work;
    const outputs: NewBlob[] = [];
    /** The tasks whose blobs were found lost, by their round and position as text. */
    const lost = new Map<string, Producer>();
    const remade = new Set<string>();
    const store: BlobStore = {
      get: (name) =>
        this.inputs.get(name).catch((error: unknown) => {
          if (error instanceof LostBlobError && error.producer)
            lost.set(String(error.producer), error.producer);
          throw error;
        }),
      async put(name, bytes) {
        outputs.push({ name, bytes, producer });
        job.keep(name, bytes);
      },
    };
    for (;;) {
      try {
        return { outcome: await this.context.pool.run(job.spec, task, store, signal), outputs };
      } catch (error) {
        const canBeRemade = error instanceof LostBlobError && error.producer !== undefined;
        if (!canBeRemade || remade.has(String(error.producer))) throw error;
      }
      for (const [key, earlier] of lost) {
        if (!remade.has(key)) await this.remake(earlier);
        remade.add(key);
      }
      this.inputs.forget();
    }
  }

  private async remake(producer: Producer): Promise<void> {
    const { cluster, options } = this.context;
    const { ref, outbox, signal } = this.work;
    const [round, position] = producer;
    const task = (await cluster.rounds.tasks({ ...ref, round }))[position];
    options.log.warn({ job: ref.id, round, task: task.id }, "output lost; running its task again");
    outbox.add((await this.compute(task, producer)).outputs);
    await abortable(outbox.commit(), signal);
  }
}
