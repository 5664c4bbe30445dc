import type { ClusterOptions, Role } from "../common/types.ts";

/** The part of pino's interface that a worker uses. */
export type Log = Record<"info" | "warn" | "error", (fields: object, message: string) => void>;

/** `dropped`: it was stopped, by a shutdown or because its job no longer needs it. */
export type TaskEnding = "completed" | "failed" | "dropped";

export interface WorkerOptions extends ClusterOptions {
  role: Role;
  /** Computing threads. */
  concurrency: number;
  /** The bytes that it may use. It declines a job whose largest task needs more. */
  memory: number;
  /** Paths of the plugin modules that jobs may name. */
  plugins: string[];
  /** The folders and `s3://` prefixes under which it may read input. */
  readFrom: string[];
  /** How long a silent worker keeps its tasks. */
  lockMs: number;
  log: Log;
  onTaskEnd?(role: "mapper" | "reducer", ending: TaskEnding, seconds: number): void;
}

export interface RunningWorker {
  /** Why it cannot work at present, if it cannot. */
  trouble(): string | undefined;
  activeTasks(): number;
  /** The tasks that wait for any worker. */
  backlog(): Promise<{ mapper: number; reducer: number }>;
  /** Hands the running tasks back, and disconnects. */
  stop(): Promise<void>;
}
