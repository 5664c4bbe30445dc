import type { ClusterClient, JobStatus } from "@greedi/cluster";
import { counted, formatNumber, messageOf } from "@greedi/core";
import type { Result } from "@greedi/mapreduce";
import { LRUCache } from "lru-cache";
import { promptly } from "./patience.ts";

const KEPT = 10_000;

export interface JobRow {
  job: JobStatus;
  /** The result in a few words, or the cause of the failure. */
  outcome?: string;
}

/** It leads with the loss where there is one, since `value` is then mostly a constant. */
export function describeResult({ selected, loss, value }: Result): string {
  const score = loss === undefined ? `value ${formatNumber(value)}` : `loss ${formatNumber(loss)}`;
  return `${counted(selected.length, "pick")}, ${score}`;
}

/** How jobs ended. A result may take megabytes and never changes, so each is read only once. */
export class Outcomes {
  private readonly described: LRUCache<string, string>;

  constructor(client: ClusterClient) {
    this.described = new LRUCache({
      max: KEPT,
      fetchMethod: async (id) => describeResult(await client.result(id)),
    });
  }

  of(jobs: JobStatus[]): Promise<JobRow[]> {
    return Promise.all(
      jobs.map(async (job) => {
        if (job.state !== "completed") return { job, outcome: job.error };
        return { job, outcome: await promptly(this.described.fetch(job.id)).catch(messageOf) };
      }),
    );
  }
}
