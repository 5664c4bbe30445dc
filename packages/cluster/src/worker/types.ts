import type { ClusterOptions, Role } from "../common/types.ts";

/** The part of pino's interface that a worker uses. */
export type Log = Record<"info" | "warn" | "error", (fields: object, message: string) => void>;

/** `dropped`: it was stopped, by a shutdown or because its job no longer needs it. */
export type TaskEnding = "completed" | "failed" | "dropped";

export interface WorkerOptions extends ClusterOptions {
  role: Role;
  /** Computing threads. */
  concurrency: number;
  /** Paths of the plugin modules that jobs may name. */
  plugins: string[];
  /** How long a silent worker keeps its tasks. */
  lockMs: number;
  log: Log;
  onTaskEnd?(role: "mapper" | "reducer", ending: TaskEnding, seconds: number): void;
}

export interface RunningWorker {
  /** Whether Redis has taken a heartbeat lately. */
  isHealthy(): boolean;
  activeTasks(): number;
  /** The entries that wait on each queue. */
  backlog(): Promise<{ mapper: number; reducer: number }>;
  /** Hands the running tasks back, and disconnects. */
  stop(): Promise<void>;
}
