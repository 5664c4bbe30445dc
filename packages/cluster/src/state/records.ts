import { TaskError } from "@greedi/core";
import {
  type FinishedRound,
  JOB_FORMAT_VERSION,
  type JobSpec,
  type Result,
  type Round,
  type Task,
  type TaskOutcome,
  upgradeResult,
  upgradeSpec,
} from "@greedi/mapreduce";
import type { JobState, JobStatus } from "../common/types.ts";
import { checkVersion, FORMAT_VERSION } from "../common/version.ts";
import { Holds, type RoundRef } from "./holds.ts";
import type { Argument } from "./scripts.ts";
import { TenantState } from "./tenant-state.ts";

/** How long an upload's keys outlive the last sign of life from its submitter. */
export const UPLOAD_LEASE_MS = 5 * 60_000;

export interface JobRecord extends RoundRef {
  formatVersion: number;
  /** Whose tasks the current round has. */
  role: Task["role"];
  status: Omit<JobStatus, "workers">;
}

const STATUS_FIELDS = [
  "formatVersion",
  "state",
  "run",
  "round",
  "stage",
  "role",
  "tasks",
  "input",
  "summary",
  "createdAt",
  "finishedAt",
  "error",
] as const;

export function isActive(state: JobState): boolean {
  return state === "queued" || state === "running";
}

function parse<T>(text: string, what: string, id: string): T {
  try {
    return JSON.parse(text);
  } catch {
    throw new TaskError(`the stored ${what} of job ${id} is damaged`);
  }
}

/** What the scripts keep of a round. Its tasks are found by replaying the plan. */
function outline({ name, tasks }: Round): Argument[] {
  return [name, tasks[0]?.role ?? "mapper", tasks.length];
}

/** The truth about each job. The queues only deliver work, and can be rebuilt from this. */
export class Records extends TenantState {
  readonly holds: Holds = new Holds(this.redis, this.keys);

  ids(): Promise<string[]> {
    return this.redis.smembers(this.keys.jobs);
  }

  async read(id: string): Promise<JobRecord | undefined> {
    const [values, reported, { running, declined }] = await Promise.all([
      this.redis.hmget(this.keys.record(id), ...STATUS_FIELDS),
      this.redis.hlen(this.keys.outcomes(id)),
      this.holds.read(id),
    ]);
    const stored = Object.fromEntries(STATUS_FIELDS.map((name, place) => [name, values[place]]));
    if (!stored.state) return undefined;
    const status = {
      id,
      state: stored.state as JobState,
      input: stored.input ?? "",
      ...parse<object>(stored.summary ?? "{}", "summary", id),
      stage: stored.stage ?? "",
      round: Number(stored.round),
      tasksDone: stored.state === "completed" ? Number(stored.tasks) : reported,
      tasksTotal: Number(stored.tasks),
      createdAt: Number(stored.createdAt),
      ...(stored.finishedAt && { finishedAt: Number(stored.finishedAt) }),
      ...(stored.error && { error: stored.error }),
      running,
      declined,
    };
    return {
      id,
      run: Number(stored.run),
      round: status.round,
      role: stored.role === "reducer" ? "reducer" : "mapper",
      formatVersion: Number(stored.formatVersion),
      status,
    };
  }

  async isCurrent({ id, run, round }: RoundRef): Promise<boolean> {
    const now = await this.read(id);
    return now?.run === run && now.round === round && isActive(now.status.state);
  }

  /** Undefined once the job has completed or is gone. */
  async spec(id: string): Promise<JobSpec | undefined> {
    const [version, text] = await this.redis.hmget(this.keys.record(id), "formatVersion", "spec");
    checkVersion(`job ${id}`, Number(version));
    if (!text) return undefined;
    const spec = parse<JobSpec>(text, "spec", id);
    checkVersion(`job ${id}`, spec.formatVersion, JOB_FORMAT_VERSION);
    return upgradeSpec(spec);
  }

  async result(id: string): Promise<Result | undefined> {
    const [version, text] = await this.redis.hmget(this.keys.record(id), "formatVersion", "result");
    return text ? upgradeResult(parse(text, "result", id), Number(version)) : undefined;
  }

  /** The rounds before this one, less the first `skip`. */
  async history({ id, round }: RoundRef, skip: number): Promise<FinishedRound[]> {
    if (skip >= round - 1) return [];
    const texts = await this.redis.lrange(this.keys.history(id), skip, round - 2);
    return texts.map((text) => parse(text, "history", id));
  }

  /** The round, if it is current and every one of its tasks has an outcome. */
  async finishedRound({ id, run, round }: RoundRef): Promise<FinishedRound | undefined> {
    type Reply = [startedAt: string, finishedAt: string, fields: string[]] | null;
    const reply = await this.scripts.onJob<Reply>(id, "finished", [run, round]);
    if (!reply) return undefined;
    const [startedAt, finishedAt, fields] = reply;
    const outcomes = new Array<TaskOutcome>(fields.length / 2);
    for (let i = 0; i < fields.length; i += 2)
      outcomes[Number(fields[i])] = parse(fields[i + 1], "outcome of a task", id);
    return { outcomes, startedAt: Number(startedAt), finishedAt: Number(finishedAt) };
  }

  async beginUpload(id: string, input: string, store = ""): Promise<void> {
    await this.scripts.onJob(id, "begin", [id, FORMAT_VERSION, input, store, UPLOAD_LEASE_MS]);
  }

  async renewUpload(id: string): Promise<void> {
    await this.scripts.onJob(id, "renew", [UPLOAD_LEASE_MS]);
  }

  /** False if the upload has expired or was removed, or the index lacks some of its `blobs`. */
  commitUpload(id: string, spec: JobSpec, blobs: number, first: Round): Promise<boolean> {
    const { objective, algorithm, n, shards } = spec;
    const texts = [JSON.stringify(spec), JSON.stringify({ objective, algorithm, n, shards })];
    return this.scripts.succeeds(id, "commit", [...texts, blobs, ...outline(first)]);
  }

  advance({ id, run, round }: RoundRef, finished: FinishedRound, next: Round): Promise<boolean> {
    const args = [run, round, JSON.stringify(finished), ...outline(next)];
    return this.scripts.succeeds(id, "advance", args);
  }

  complete({ id, run, round }: RoundRef, result: Result): Promise<boolean> {
    return this.scripts.succeeds(id, "complete", [run, round, JSON.stringify(result)]);
  }

  /** Takes on enqueueing a round, unless someone else has done so within the last `graceMs`. */
  adopt({ id, run, round }: RoundRef, graceMs: number): Promise<boolean> {
    return this.scripts.succeeds(id, "adopt", [run, round, graceMs]);
  }

  /** Ends an active job, only in the given run if there is one. */
  stop(id: string, ending: "failed" | "cancelled", cause = "", run?: number): Promise<boolean> {
    return this.scripts.succeeds(id, "stop", [run ?? "", ending, cause]);
  }

  resume(id: string): Promise<boolean> {
    return this.scripts.succeeds(id, "resume");
  }

  /** Puts an active job of an earlier version back to its first round. False if it is not one. */
  restart(id: string, spec: JobSpec, first: Round, index: Argument[]): Promise<boolean> {
    const args = [FORMAT_VERSION, JSON.stringify(spec), ...outline(first), ...index];
    return this.scripts.succeeds(id, "restart", args);
  }

  /** Leaves the blobs, which `Storage.free` then deletes. */
  async erase(id: string): Promise<void> {
    await this.scripts.onJob(id, "erase", [id]);
  }
}
