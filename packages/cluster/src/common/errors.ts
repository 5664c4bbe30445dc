import { GreediError } from "@greedi/core";

/** Redis or the store cannot be reached, or refuses what greedi needs of it. */
export class ClusterError extends GreediError {
  override name = "ClusterError";
}

/** A job has no result to give: it failed, was cancelled or removed, or has not finished. */
export class JobError extends GreediError {
  override name = "JobError";
  readonly jobId: string;

  constructor(jobId: string, message: string) {
    super(message);
    this.jobId = jobId;
  }
}

/** This worker cannot run a job that another may be able to. Clients see a `ClusterError`. */
export class DeclineError extends ClusterError {}
