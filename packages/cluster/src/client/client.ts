import { setTimeout as sleep } from "node:timers/promises";
import { UsageError } from "@greedi/core";
import type { Result } from "@greedi/mapreduce";
import { abortable } from "../common/abortable.ts";
import { JobError } from "../common/errors.ts";
import { staffingNotice } from "../common/staffing.ts";
import type { ClusterClient, ClusterOptions, JobStatus, ResultOptions } from "../common/types.ts";
import { checkVersion, FORMAT_VERSION } from "../common/version.ts";
import { Cluster } from "../jobs/cluster.ts";
import { explain } from "../redis/faults.ts";
import { isJobId } from "../state/keys.ts";
import { isActive, type JobRecord } from "../state/records.ts";
import { Listing } from "./listing.ts";
import { submit } from "./submit.ts";

/** A client outlasts a restart or a failover of Redis, but gives up on a longer silence. */
const PATIENCE_MS = 60_000;
/** A wait looks again after a hundredth of its length so far, within these bounds. */
const POLL_MS = { least: 10, most: 250 };

async function read(cluster: Cluster, id: string): Promise<JobRecord> {
  const record = isJobId(id) ? await cluster.records.read(id) : undefined;
  if (!record) {
    const place = `under the prefix "${cluster.keys.prefix}" at ${cluster.address.label}`;
    throw new UsageError(
      `there is no job ${JSON.stringify(id)} ${place}: \`greedi jobs\` lists them`,
    );
  }
  checkVersion(`job ${id}`, record.formatVersion);
  return record;
}

async function status(cluster: Cluster, id: string): Promise<JobStatus> {
  const [record, workers] = await Promise.all([read(cluster, id), cluster.presence.count()]);
  return { ...record.status, workers };
}

async function waitForEnd(
  cluster: Cluster,
  first: JobStatus,
  options: ResultOptions,
): Promise<JobStatus> {
  const { signal, onNotice, onProgress } = options;
  const began = Date.now();
  let told: string | undefined;
  let job = first;
  while (job.state === "uploading" || isActive(job.state)) {
    const notice = staffingNotice(job);
    if (notice && notice !== told) onNotice?.(notice);
    told = notice;
    onProgress?.({ stage: job.stage, done: job.tasksDone, total: job.tasksTotal || undefined });
    await abortable(
      sleep(Math.min(Math.max((Date.now() - began) / 100, POLL_MS.least), POLL_MS.most)),
      signal,
    );
    job = await abortable(status(cluster, job.id), signal).catch((error: unknown) => {
      throw error instanceof UsageError ? removed(first.id) : error;
    });
  }
  return job;
}

function removed(id: string): JobError {
  return new JobError(
    id,
    `job ${id} is no longer in Redis: it was removed, or Redis lost its data`,
  );
}

function whyNoResult({ id, state, error, stage, tasksDone, tasksTotal }: JobStatus): string {
  if (state === "failed") return `job ${id} failed: ${error}`;
  if (state === "cancelled") return `job ${id} was cancelled: \`greedi retry ${id}\` resumes it`;
  const progress =
    state === "uploading" ? "" : ` (${stage}: ${tasksDone} of ${tasksTotal} tasks done)`;
  return `job ${id} is still ${state}${progress}: add --wait to wait for it`;
}

async function result(cluster: Cluster, id: string, options: ResultOptions = {}): Promise<Result> {
  let job = await abortable(status(cluster, id), options.signal);
  if (options.wait) job = await waitForEnd(cluster, job, options);
  if (job.state !== "completed") {
    const notice = staffingNotice(job);
    if (notice) options.onNotice?.(notice);
    throw new JobError(id, whyNoResult(job));
  }
  const stored = await cluster.records.result(id);
  if (!stored) throw removed(id);
  return stored;
}

async function cancel(cluster: Cluster, id: string): Promise<boolean> {
  if ((await read(cluster, id)).status.state === "uploading") {
    throw new UsageError(`job ${id} is still uploading: \`greedi remove ${id}\` ends that`);
  }
  return cluster.stop(id, "cancelled");
}

async function retry(cluster: Cluster, id: string): Promise<void> {
  const record = await read(cluster, id);
  const { state, tasksTotal } = record.status;
  if (state !== "failed" && state !== "cancelled") {
    throw new UsageError(`job ${id} is ${state}: only a failed or cancelled job can be retried`);
  }
  await cluster.requireFitServer();
  if (!(await cluster.records.resume(id))) return;
  if (record.formatVersion < FORMAT_VERSION) await cluster.restart(id);
  else await cluster.rounds.enqueue({ ...record, run: record.run + 1 }, record.role, tasksTotal);
}

async function remove(cluster: Cluster, id: string): Promise<string | undefined> {
  // An earlier removal may have left the data, with no record.
  const isLeftOver = (await cluster.storage.locationOf(id)) && !(await cluster.records.read(id));
  if (!isLeftOver) await read(cluster, id);
  return cluster.remove(id);
}

export async function connect(options: ClusterOptions): Promise<ClusterClient> {
  const cluster = await Cluster.open(options, PATIENCE_MS);
  const listing = new Listing(cluster);
  function method<Args extends unknown[], T>(
    action: (cluster: Cluster, ...args: Args) => Promise<T>,
  ): (...args: Args) => Promise<T> {
    return (...args) =>
      action(cluster, ...args).catch((error: unknown) => {
        throw explain(error, cluster.address);
      });
  }
  return {
    submit: method((_, input, hooks) => submit(cluster, input, hooks, options.upload)),
    status: method(status),
    jobs: method((_, filter) => listing.jobs(filter)),
    result: method(result),
    cancel: method(cancel),
    retry: method(retry),
    remove: method(remove),
    close: async () => cluster.close(),
  };
}
