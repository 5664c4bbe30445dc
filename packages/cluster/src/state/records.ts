import { TaskError } from "@greedi/core";
import {
  type FinishedRound,
  JOB_FORMAT_VERSION,
  type JobSpec,
  type Result,
  type Round,
  type TaskOutcome,
  upgradeResult,
  upgradeSpec,
} from "@greedi/mapreduce";
import type { Redis } from "ioredis";
import type { JobState, JobStatus } from "../common/types.ts";
import { checkVersion, FORMAT_VERSION } from "../common/version.ts";
import type { Keys } from "./keys.ts";
import { runJobScript } from "./scripts.ts";

/** How long an upload's keys outlive the last sign of life from its submitter. */
export const UPLOAD_LEASE_MS = 5 * 60_000;

/** One round of one run of a job. Each `retry` starts a new run, which makes the old one's tasks stale. */
export interface RoundRef {
  id: string;
  run: number;
  round: number;
}

export interface JobRecord extends RoundRef {
  formatVersion: number;
  status: Omit<JobStatus, "workers">;
}

const STATUS_FIELDS = [
  "formatVersion",
  "state",
  "run",
  "round",
  "stage",
  "tasks",
  "input",
  "summary",
  "createdAt",
  "finishedAt",
  "error",
];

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

/** The truth about each job. The queues only deliver work, and can be rebuilt from this. */
export class Records {
  private readonly redis: Redis;
  private readonly keys: Keys;

  constructor(redis: Redis, keys: Keys) {
    this.redis = redis;
    this.keys = keys;
  }

  ids(): Promise<string[]> {
    return this.redis.smembers(this.keys.jobs);
  }

  async read(id: string): Promise<JobRecord | undefined> {
    const [values, reported] = await Promise.all([
      this.redis.hmget(this.keys.record(id), ...STATUS_FIELDS),
      this.redis.hlen(this.keys.outcomes(id)),
    ]);
    const [version, state, run, round, stage, tasks, input, summary, createdAt, finishedAt, error] =
      values;
    if (!state) return undefined;
    const status = {
      id,
      state: state as JobState,
      input: input ?? "",
      ...parse<object>(summary ?? "{}", "summary", id),
      stage: stage ?? "",
      round: Number(round),
      tasksDone: state === "completed" ? Number(tasks) : reported,
      tasksTotal: Number(tasks),
      createdAt: Number(createdAt),
      ...(finishedAt && { finishedAt: Number(finishedAt) }),
      ...(error && { error }),
    };
    return { id, run: Number(run), round: status.round, formatVersion: Number(version), status };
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
  async history({ id, round }: RoundRef, skip = 0): Promise<FinishedRound[]> {
    if (skip >= round - 1) return [];
    const texts = await this.redis.lrange(this.keys.history(id), skip, round - 2);
    return texts.map((text) => parse(text, "history", id));
  }

  /** The positions of the current round's tasks that have an outcome. */
  async reported(id: string): Promise<Set<number>> {
    return new Set((await this.redis.hkeys(this.keys.outcomes(id))).map(Number));
  }

  /** The current round, if every one of its tasks has an outcome. */
  async finishedRound(id: string): Promise<FinishedRound | undefined> {
    const [[tasks, startedAt, finishedAt], texts] = await Promise.all([
      this.redis.hmget(this.keys.record(id), "tasks", "roundStartedAt", "reportedAt"),
      this.redis.hgetall(this.keys.outcomes(id)),
    ]);
    const ordered = Array.from({ length: Number(tasks) }, (_, position) => texts[position]);
    if (ordered.length === 0 || !ordered.every(Boolean)) return undefined;
    const outcomes = ordered.map((text) => parse<TaskOutcome>(text, "outcome of a task", id));
    return { outcomes, startedAt: Number(startedAt), finishedAt: Number(finishedAt) };
  }

  async beginUpload(id: string, input: string, folder = ""): Promise<void> {
    await runJobScript(
      this.redis,
      this.keys,
      id,
      "begin",
      id,
      FORMAT_VERSION,
      input,
      folder,
      UPLOAD_LEASE_MS,
    );
  }

  async renewUpload(id: string): Promise<void> {
    await runJobScript(this.redis, this.keys, id, "renew", UPLOAD_LEASE_MS);
  }

  /** False if the upload has expired or was removed. */
  commitUpload(id: string, spec: JobSpec, first: Round): Promise<boolean> {
    const { objective, algorithm, n, shards } = spec;
    const summary = JSON.stringify({ objective, algorithm, n, shards });
    return this.succeeds(
      id,
      "commit",
      JSON.stringify(spec),
      summary,
      first.name,
      first.tasks.length,
    );
  }

  /** Whether the round is current, and still lacks the outcome at `position`. A queued job is then running. */
  claim({ id, run, round }: RoundRef, position = -1): Promise<boolean> {
    return this.succeeds(id, "claim", run, round, position);
  }

  /** The first outcome of a task stands. */
  async report(
    { id, run, round }: RoundRef,
    position: number,
    outcome: TaskOutcome,
  ): Promise<void> {
    await runJobScript(
      this.redis,
      this.keys,
      id,
      "report",
      run,
      round,
      position,
      JSON.stringify(outcome),
    );
  }

  advance({ id, run, round }: RoundRef, finished: FinishedRound, next: Round): Promise<boolean> {
    return this.succeeds(
      id,
      "advance",
      run,
      round,
      JSON.stringify(finished),
      next.name,
      next.tasks.length,
    );
  }

  complete({ id, run, round }: RoundRef, result: Result): Promise<boolean> {
    return this.succeeds(id, "complete", run, round, JSON.stringify(result));
  }

  /** Ends an active job, only in the given run if there is one. Returns the round that it was in. */
  async stop(
    id: string,
    ending: "failed" | "cancelled",
    cause = "",
    run?: number,
  ): Promise<RoundRef | undefined> {
    const reply = (await runJobScript(
      this.redis,
      this.keys,
      id,
      "stop",
      run ?? "",
      ending,
      cause,
    )) as string[] | null;
    return reply ? { id, run: Number(reply[0]), round: Number(reply[1]) } : undefined;
  }

  resume(id: string): Promise<boolean> {
    return this.succeeds(id, "resume");
  }

  /** Puts an active job of an earlier version back to its first round. False if it is not one. */
  restart(id: string, spec: JobSpec, first: Round): Promise<boolean> {
    const text = JSON.stringify(spec);
    return this.succeeds(id, "restart", FORMAT_VERSION, text, first.name, first.tasks.length);
  }

  /** Leaves the blobs, which `Storage.free` then deletes. */
  async erase(id: string): Promise<void> {
    await runJobScript(this.redis, this.keys, id, "erase", id);
  }

  private async succeeds(
    id: string,
    script: "commit" | "claim" | "advance" | "complete" | "resume" | "restart",
    ...args: (string | number)[]
  ): Promise<boolean> {
    return (await runJobScript(this.redis, this.keys, id, script, ...args)) === 1;
  }
}
