import type { TaskPool } from "@greedi/mapreduce";
import type { Cluster } from "../jobs/cluster.ts";
import type { OpenJobs } from "./open-jobs.ts";
import type { Slots } from "./slots.ts";
import type { Sweeper } from "./sweeper.ts";
import type { WorkerOptions } from "./types.ts";

/** The parts of one worker process. */
export interface Context {
  /** What `status` and the logs call this worker. */
  name: string;
  options: WorkerOptions;
  cluster: Cluster;
  pool: TaskPool;
  slots: Slots;
  jobs: OpenJobs;
  sweeper: Sweeper;
  /** The late tasks of which this worker has enqueued a copy, for another worker to take. */
  copied: Set<string>;
}
