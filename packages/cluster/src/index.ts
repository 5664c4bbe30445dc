// BullMQ and ioredis take a fifth of a second to load, so they are imported only on connecting.
import type { Queue } from "bullmq";
import type { ClusterClient, ClusterOptions } from "./common/types.ts";
import type { RunningWorker, WorkerOptions } from "./worker/types.ts";

export { ClusterError, JobError } from "./common/errors.ts";
export { staffingNotice } from "./common/staffing.ts";
export {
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

/** The BullMQ queues themselves, for a dashboard. */
export async function openQueues(
  options: ClusterOptions,
): Promise<{ queues: Queue[]; close(): void }> {
  const cluster = await (await import("./jobs/cluster.ts")).Cluster.open(options, 5000);
  return {
    queues: [cluster.queues.mappers, cluster.queues.reducers],
    close: () => cluster.close(),
  };
}
