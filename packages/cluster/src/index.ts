// BullMQ and ioredis take a fifth of a second to load, so they are imported only on connecting.
import type { Queue } from "bullmq";
import type { Backlog, ClusterClient, ClusterOptions } from "./common/types.ts";
import type { RunningWorker, WorkerOptions } from "./worker/types.ts";

export { ClusterError, JobError } from "./common/errors.ts";
export { staffingNotice } from "./common/staffing.ts";
export {
  type Backlog,
  type ClusterClient,
  type ClusterOptions,
  JOB_STATES,
  type JobFilter,
  type JobState,
  type JobStatus,
  type ResultOptions,
  ROLES,
  type Role,
} from "./common/types.ts";
export type { RunningWorker, WorkerOptions } from "./worker/types.ts";

/** Connects to a cluster's Redis, or rejects with a `ClusterError` within seconds. */
export async function connectCluster(options: ClusterOptions = {}): Promise<ClusterClient> {
  return (await import("./client/client.ts")).connect(options);
}

/** Serves the queues until it is stopped. */
export async function startWorker(options: WorkerOptions): Promise<RunningWorker> {
  return (await import("./worker/start.ts")).start(options);
}

/** The BullMQ queues themselves, and the count of tasks behind their entries, for a dashboard. */
export async function openQueues(
  options: ClusterOptions,
): Promise<{ queues: Queue[]; backlog(): Promise<Backlog>; close(): void }> {
  const cluster = await (await import("./jobs/cluster.ts")).Cluster.open(options, 5000);
  return {
    queues: Object.values(cluster.queues.of),
    backlog: () => cluster.backlog(),
    close: () => cluster.close(),
  };
}
