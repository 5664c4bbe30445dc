import {
  type ClusterClient,
  type ClusterOptions,
  connectCluster as connect,
} from "@greedi/cluster";
import { describeJob } from "./job.ts";
import type { Input, SubmitOptions } from "./options.ts";
import { validate, validateConnection } from "./validate.ts";

/**
 * A connection to a cluster. Close it, or the process stays alive. An unknown job id is a
 * `UsageError`.
 */
export interface Cluster extends Omit<ClusterClient, "submit"> {
  /**
   * Uploads and enqueues a job, and returns its id. If it fails or is aborted, nothing is left
   * behind.
   */
  submit(input: Input, options: SubmitOptions): Promise<string>;
}

/**
 * Connects to the Redis that `greedi worker` processes serve. A job there gives the picks that
 * `select` gives.
 *
 * @example
 * const cluster = await connectCluster({ redis: "redis://127.0.0.1:6379" });
 * const id = await cluster.submit("embeddings.npy", { k: 100 });
 * const result = await cluster.result(id, { wait: true });
 * await cluster.close();
 * @throws `ClusterError`, within seconds, if Redis cannot be reached.
 */
export async function connectCluster(options: ClusterOptions = {}): Promise<Cluster> {
  const client = await connect(validateConnection(options));
  return {
    ...client,
    async submit(input, jobOptions) {
      const { job, hooks } = describeJob(input, validate(jobOptions));
      return client.submit(job, hooks);
    },
  };
}
