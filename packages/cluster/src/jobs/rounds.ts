import { TaskError } from "@greedi/core";
import { type FinishedRound, type JobSpec, nextStep, type Task } from "@greedi/mapreduce";
import { LRUCache } from "lru-cache";
import type { RoundRef } from "../state/holds.ts";
import { type Presence, serving } from "../state/presence.ts";
import type { Queues } from "../state/queues.ts";
import type { Records } from "../state/records.ts";

export const CACHED_JOBS = 32;
/** One script looks up the outcomes of a whole entry. */
const MOST_TASKS_IN_ENTRY = 1024;

/** What this process knows of a job. None of it ever changes, since tasks and plans are pure. */
interface Known {
  spec: JobSpec;
  history: FinishedRound[];
  /** The round that was last replayed. */
  latest?: { round: number; tasks: Task[] };
}

/** Takes jobs from round to round. Any process can, by replaying the plan over the history. */
export class Rounds {
  private readonly records: Records;
  private readonly queues: Queues;
  private readonly presence: Presence;
  private readonly known = new LRUCache<string, Known>({ max: CACHED_JOBS });

  constructor(records: Records, queues: Queues, presence: Presence) {
    this.records = records;
    this.queues = queues;
    this.presence = presence;
  }

  async spec(id: string): Promise<JobSpec> {
    return (await this.load(id)).spec;
  }

  /** The tasks of the current round, or of an earlier one. */
  async tasks(ref: RoundRef): Promise<Task[]> {
    const job = await this.load(ref.id);
    if (job.latest?.round === ref.round) return job.latest.tasks;
    const step = nextStep(job.spec, await this.before(ref, job));
    if (!("round" in step)) throw new TaskError(`its plan has no round ${ref.round}`);
    job.latest = { round: ref.round, tasks: step.round.tasks };
    return step.round.tasks;
  }

  /** Enqueues all of a round. Workers skip the tasks that have an outcome. */
  async enqueue({ id, run, round }: RoundRef, role: Task["role"], tasks: number): Promise<void> {
    const workers = serving(await this.presence.members(), role);
    const threads = workers.reduce((total, worker) => total + worker.threads, 0);
    const entries = Math.max(1, Math.min(threads, tasks), Math.ceil(tasks / MOST_TASKS_IN_ENTRY));
    const edge = (entry: number): number => Math.floor((entry * tasks) / entries);
    await Promise.all(
      Array.from({ length: entries }, (_, entry) =>
        this.queues.add(role, { id, run, round, first: edge(entry), end: edge(entry + 1) }),
      ),
    );
  }

  /**
   * Enqueues the next round or stores the result, if every task of this one has an outcome. Of
   * those who try at once, only one succeeds. True if that has completed the job.
   */
  async close(ref: RoundRef): Promise<boolean> {
    const finished = await this.records.finishedRound(ref);
    if (!finished) return false;
    const job = await this.load(ref.id);
    const history = [...(await this.before(ref, job)), finished];
    const step = nextStep(job.spec, history);
    if ("result" in step) {
      this.known.delete(ref.id);
      return this.records.complete(ref, step.result);
    }
    if (!(await this.records.advance(ref, finished, step.round))) return false;
    const { tasks } = step.round;
    job.history = history;
    job.latest = { round: ref.round + 1, tasks };
    await this.enqueue({ ...ref, round: ref.round + 1 }, tasks[0]?.role ?? "mapper", tasks.length);
    return false;
  }

  private async load(id: string): Promise<Known> {
    const cached = this.known.get(id);
    if (cached) return cached;
    const spec = await this.records.spec(id);
    if (!spec) throw new TaskError("its spec is missing from Redis");
    const job = { spec, history: [] };
    this.known.set(id, job);
    return job;
  }

  /** The rounds before this one. */
  private async before(ref: RoundRef, job: Known): Promise<FinishedRound[]> {
    const seen = job.history.slice(0, ref.round - 1);
    const history = [...seen, ...(await this.records.history(ref, seen.length))];
    if (history.length !== ref.round - 1)
      throw new TaskError("its earlier rounds are missing from Redis");
    if (history.length > job.history.length) job.history = history;
    return history;
  }
}
