import {
  type BlobStore,
  type JobHooks,
  type JobInput,
  nextStep,
  prepareJob,
} from "@greedi/mapreduce";
import { abortable } from "../common/abortable.ts";
import { JobError } from "../common/errors.ts";
import type { Cluster } from "../jobs/cluster.ts";
import { newJobId } from "../state/keys.ts";
import { UPLOAD_LEASE_MS } from "../state/records.ts";

/** How long a failed upload waits for Redis to take its clean-up. The rest expires by itself. */
const CLEAN_UP_MS = 5000;

/** Uploads a job under a lease, then makes it permanent and enqueues its first round. */
export async function submit(
  cluster: Cluster,
  input: JobInput,
  hooks: JobHooks = {},
): Promise<string> {
  await cluster.requireFitServer();
  const { records, storage, queues } = cluster;
  const id = newJobId();
  const blobs = storage.at(id, storage.folder);
  const puts: Promise<void>[] = [];
  let begun: Promise<void> | undefined;
  let renewal: NodeJS.Timeout | undefined;

  // Reading comes first, and may be long or may fail: the job exists only from its first blob on.
  async function begin(): Promise<void> {
    // A renewal that fails is made up for by the next, or found out by the commit.
    const renew = (): unknown => Promise.allSettled([records.renewUpload(id), blobs.renew()]);
    renewal = setInterval(renew, UPLOAD_LEASE_MS / 5);
    await blobs.create();
    await records.beginUpload(id, input.dataset.name, storage.folder);
  }

  const store: BlobStore = {
    get: (name) => blobs.get(name),
    put(name, bytes) {
      begun ??= begin();
      const put = begun.then(() => blobs.put(name, bytes));
      puts.push(put);
      return put;
    },
  };

  try {
    const spec = await prepareJob(input, store, hooks);
    const step = nextStep(spec, []);
    if (!("round" in step)) throw new Error("a plan has at least one round");
    const whole = await blobs.keep();
    hooks.signal?.throwIfAborted();
    if (!whole || !(await records.commitUpload(id, spec, step.round))) {
      throw new JobError(
        id,
        `the upload of job ${id} expired or was removed before its end: submit it again`,
      );
    }
    await queues.dispatch({ id, run: 1, round: 1 }, step.round.tasks);
    hooks.signal?.throwIfAborted();
    return id;
  } catch (error) {
    if (begun) {
      const cleanUp = Promise.allSettled(puts).then(() =>
        Promise.allSettled([cluster.remove(id), blobs.delete()]),
      );
      await abortable(cleanUp, AbortSignal.timeout(CLEAN_UP_MS)).catch(() => {});
    }
    throw error;
  } finally {
    clearInterval(renewal);
  }
}
