import { UsageError } from "@greedi/core";
import type { JobHooks, JobInput } from "../job.ts";
import { loadPlugins } from "../plugins.ts";
import type { FindWorkers } from "../reading/runner.ts";
import type { JobPlan } from "../result.ts";
import type { JobSpec } from "../spec.ts";
import type { BlobStore } from "../store.ts";
import { requireConstraint } from "./conflicts.ts";
import { describe } from "./describe.ts";
import { estimate } from "./estimate.ts";
import { idleSearchOptions } from "./idle-options.ts";
import { type LoadedJob, type LoadSetup, loadJob } from "./load.ts";
import { type Sizing, size } from "./sizing.ts";
import { upload } from "./upload.ts";

async function withSizedJob<T>(
  job: JobInput,
  hooks: JobHooks,
  setup: LoadSetup,
  use: (loaded: LoadedJob, sizing: Sizing) => Promise<T> | T,
): Promise<T> {
  const plugins = await loadPlugins(job.options.plugins ?? []);
  requireConstraint(job, plugins);
  const loaded = await loadJob(job, plugins, hooks, setup);
  try {
    const sizing = size(loaded);
    for (const idle of idleSearchOptions(job, loaded.terms, sizing.shards)) hooks.onNotice?.(idle);
    return await use(loaded, sizing);
  } finally {
    await loaded.close();
  }
}

/**
 * Reads the input, keys it and stores it. Bad usage and bad input are refused before the keying.
 */
export function storeJob(
  job: JobInput,
  setup: LoadSetup & { store: BlobStore },
  hooks: JobHooks,
): Promise<JobSpec> {
  return withSizedJob(job, hooks, setup, async (loaded, sizing) => {
    const description = describe(loaded, sizing);
    const { taskBytes } = estimate(loaded, sizing, description);
    return { ...description, taskBytes, ...(await upload(loaded, sizing, setup.store)) };
  });
}

/** Stores a job for other processes to run. */
export async function prepareJob(
  job: JobInput,
  store: BlobStore,
  hooks: JobHooks = {},
  findWorkers?: FindWorkers,
): Promise<JobSpec> {
  if (job.options.independent) {
    throw new UsageError(
      "a function cannot be sent to workers: on a cluster, use a constraint plugin for `independent`",
    );
  }
  return storeJob(job, { store, findWorkers }, hooks);
}

/** Reads the input, and says what the job would take. */
export function planJob(job: JobInput, hooks: JobHooks = {}): Promise<JobPlan> {
  return withSizedJob(job, hooks, {}, (loaded, sizing) =>
    estimate(loaded, sizing, describe(loaded, sizing)),
  );
}
