import type { JobHooks, JobInput, Result } from "@greedi/mapreduce";

/** Where a cluster keeps its jobs. */
export interface ClusterOptions {
  /**
   * A `redis://`, `redis+sentinel://` or `redis+cluster://` URL, with `rediss` for TLS. Without a
   * password in it, `GREEDI_REDIS_PASSWORD` is used. Default: `redis://127.0.0.1:6379`.
   */
  redis?: string;
  /** Clients and workers see only the jobs of their own prefix. Default: `greedi`. */
  prefix?: string;
  /**
   * A folder or an `s3://` URL that the workers can reach too. New jobs keep their data there
   * instead of in Redis.
   */
  store?: string;
  /**
   * Uploads the input even if the workers could read it in place, so that it may change at once.
   */
  upload?: boolean;
}

export const JOB_STATES = [
  "uploading",
  "queued",
  "running",
  "completed",
  "failed",
  "cancelled",
] as const;
export type JobState = (typeof JOB_STATES)[number];

/** Which jobs to list. A job must meet every condition that is given. */
export interface JobFilter {
  states?: JobState[];
  /** Text that the input's name contains. */
  input?: string;
  /** Only the jobs that ended at least this long ago. */
  olderThanSeconds?: number;
  newestFirst?: boolean;
  /** How many of the matching jobs to skip. */
  offset?: number;
  /** The most jobs to list. */
  limit?: number;
}

/** Where a job stands. Times are in milliseconds since 1970, by Redis' clock. */
export interface JobStatus {
  id: string;
  state: JobState;
  /** The input's name. */
  input: string;
  objective?: string;
  algorithm?: string;
  n?: number;
  shards?: number;
  /** The name of the current round, or of the last one. */
  stage: string;
  /** That round's number, from 1. It is 0 during the upload. */
  round: number;
  /** Of that round. */
  tasksDone: number;
  tasksTotal: number;
  createdAt: number;
  finishedAt?: number;
  /** Why it failed. */
  error?: string;
  /** The tasks that have been running for a second or more, oldest first, and their workers. */
  running: { task: string; worker: string; since: number }[];
  /** The connected workers that cannot run the job, as for lack of a plugin or of memory. */
  declined: { worker: string; cause: string; since: number }[];
  /** The connected worker processes, and how many of them serve each role. */
  workers: { total: number; mappers: number; reducers: number };
}

export interface ResultOptions extends JobHooks {
  /** Wait for the job to end. Aborting `signal` ends the wait, not the job. */
  wait?: boolean;
}

/** A connection to a cluster. An unknown job id is a `UsageError`. */
export interface ClusterClient {
  /** Uploads and enqueues a job, and returns its id. A failure or an abort leaves nothing. */
  submit(input: JobInput, hooks?: JobHooks): Promise<string>;
  status(id: string): Promise<JobStatus>;
  /** All jobs, oldest first, unless the filter says otherwise. */
  jobs(filter?: JobFilter): Promise<JobStatus[]>;
  /** Rejects with a `JobError` when there is no result. */
  result(id: string, options?: ResultOptions): Promise<Result>;
  /** Stops the computing and keeps the data, for `retry`. False if the job had ended already. */
  cancel(id: string): Promise<boolean>;
  /** Resumes a failed or cancelled job. Its finished tasks are kept. */
  retry(id: string): Promise<void>;
  /**
   * Stops the job if it runs, and deletes its data and its result. If the data is in a store that
   * this machine cannot reach, it resolves to that store's location: a worker deletes it later.
   */
  remove(id: string): Promise<string | undefined>;
  close(): Promise<void>;
}

export const ROLES = ["mapper", "reducer", "all"] as const;
export type Role = (typeof ROLES)[number];

/** The unfinished tasks of the active jobs' current rounds, by role. */
export type Backlog = Record<"mapper" | "reducer", { waiting: number; active: number }>;
