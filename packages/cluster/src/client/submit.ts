import { setMaxListeners } from "node:events";
import { withoutRepeats } from "@greedi/core";
import {
  type BlobStore,
  type FindWorkers,
  type JobHooks,
  type JobInput,
  type JobSpec,
  nextStep,
  prepareJob,
} from "@greedi/mapreduce";
import type { JobBlobs } from "../blobs/job-blobs.ts";
import { lostUpload, Upload } from "../blobs/upload.ts";
import { abortable } from "../common/abortable.ts";
import type { Cluster } from "../jobs/cluster.ts";
import { NotReadInPlace } from "../reading/round.ts";
import { WorkerReading } from "../reading/worker-reading.ts";
import { isOutage } from "../redis/faults.ts";
import { waitForReplicas } from "../redis/server.ts";
import { newJobId } from "../state/keys.ts";
import { UPLOAD_LEASE_MS } from "../state/records.ts";

/** How long a failed upload waits for Redis to take its clean-up. The rest expires by itself. */
const CLEAN_UP_MS = 5000;
const KEEP_UNCHANGED = "it must stay unchanged until the job ends (--upload sends a copy)";

/** One job on its way in: uploaded under a lease, then made permanent and enqueued. */
class Submission {
  readonly id = newJobId();
  private readonly cluster: Cluster;
  private readonly blobs: JobBlobs;
  private readonly upload: Upload;
  private readonly signal: AbortSignal;
  private readonly workers: WorkerReading;
  private begun?: Promise<void>;
  private renewal?: NodeJS.Timeout;

  constructor(cluster: Cluster, outer?: AbortSignal) {
    this.cluster = cluster;
    this.blobs = cluster.storage.at(this.id, cluster.storage.location);
    this.upload = new Upload(this.blobs);
    // Many puts listen at once, which the caller's own signal would warn about.
    this.signal = AbortSignal.any(outer ? [outer] : []);
    setMaxListeners(0, this.signal);
    this.workers = new WorkerReading(cluster, this.blobs, this.upload, this.signal);
  }

  async run(input: JobInput, hooks: JobHooks, mayReadInPlace: boolean): Promise<void> {
    const { signal, workers } = this;
    // Reading comes first, and may be long or may fail: the job exists from its first blob on.
    const begin = (): Promise<void> => (this.begun ??= this.begin(input.dataset.name));
    const findWorkers: FindWorkers = async (files) => {
      if (!mayReadInPlace || !(await workers.accepts(files))) return undefined;
      await begin();
      return workers;
    };
    const store: BlobStore = {
      get: (name) => this.upload.get(name),
      put: async (name, bytes) => {
        await begin();
        await abortable(this.upload.put(name, bytes), signal);
      },
    };
    try {
      const spec = await prepareJob(input, store, hooks, findWorkers);
      await abortable(this.upload.flush(), signal);
      await abortable(workers.freeBlocks(), signal);
      await abortable(this.commit(spec, hooks), signal);
      const [left] = [spec.input, spec.represent].flatMap((parts) => parts?.matrices ?? []);
      if (left) hooks.onNotice?.(`the workers read ${left.file.name} in place: ${KEEP_UNCHANGED}`);
    } catch (error) {
      if (this.begun)
        await abortable(this.cleanUp(), AbortSignal.timeout(CLEAN_UP_MS)).catch(() => {});
      throw error;
    } finally {
      clearInterval(this.renewal);
      workers.close().catch(() => {});
    }
  }

  private async begin(input: string): Promise<void> {
    const { records, storage } = this.cluster;
    // A renewal that fails is made up for by the next, or found out by the commit.
    const renew = (): unknown =>
      Promise.allSettled([
        records.renewUpload(this.id),
        this.workers.adoptPacks().then(() => this.blobs.expiring?.renew()),
      ]);
    this.renewal = setInterval(renew, UPLOAD_LEASE_MS / 5);
    await this.blobs.objects.create();
    await records.beginUpload(this.id, input, storage.location);
  }

  /** Done once the job is on the replicas too. A failover may undo a commit, which is made anew. */
  private async commit(spec: JobSpec, hooks: JobHooks): Promise<void> {
    const { id, blobs, workers } = this;
    const { records, rounds } = this.cluster;
    const step = nextStep(spec, []);
    if (!("round" in step)) throw new Error("a plan has at least one round");
    const { tasks } = step.round;
    do {
      await blobs.expiring?.keep();
      const isCommitted =
        (await this.isWhole()) &&
        (await records.commitUpload(id, spec, this.upload.count + workers.blobCount, step.round));
      if (!isCommitted) throw lostUpload(id);
      // Until the commit, the second copy of a late reading task could add a pack.
      if (await workers.adoptPacks()) await blobs.expiring?.keep();
      hooks.signal?.throwIfAborted();
      // The job is safe now. If it cannot be enqueued, the workers' sweep does that.
      await rounds.enqueue({ id, run: 1, round: 1 }, tasks[0].role, tasks.length).catch(() => {});
    } while (await this.wasUndone(hooks));
  }

  private isWhole(): Promise<boolean> {
    return this.blobs.expiring?.isWhole() ?? this.blobs.objects.exists();
  }

  private async wasUndone({ onNotice }: JobHooks): Promise<boolean> {
    const { records, redis } = this.cluster;
    const warn = (): void =>
      onNotice?.("a replica of Redis has not confirmed the job yet, so a failover could lose it");
    try {
      if (!(await waitForReplicas(redis))) warn();
      // On a Redis Cluster, the chunks fail over apart from the record. A quick job frees them.
      const isWhole = await this.isWhole();
      const state = (await records.read(this.id))?.status.state ?? "uploading";
      return state === "uploading" || (!isWhole && state !== "completed");
    } catch (error) {
      if (!isOutage(error)) throw error;
      warn();
      return false;
    }
  }

  private async cleanUp(): Promise<void> {
    const { blobs, cluster, id } = this;
    await Promise.allSettled([this.begun, blobs.expiring?.destroy()]);
    // The place may be there although Redis never heard of it, or has forgotten it.
    if ((await cluster.remove(id)) === undefined) await blobs.objects.destroy();
  }
}

/** Has the workers read the input if they can, and otherwise uploads it. */
export async function submit(
  cluster: Cluster,
  input: JobInput,
  given: JobHooks = {},
  mustUpload = false,
): Promise<string> {
  await cluster.requireFitServer();
  const onNotice = withoutRepeats(given.onNotice);
  const hooks = { ...given, onNotice, onWarning: withoutRepeats(given.onWarning) };
  async function attempt(mayReadInPlace: boolean): Promise<string> {
    const submission = new Submission(cluster, hooks.signal);
    await submission.run(input, hooks, mayReadInPlace);
    return submission.id;
  }
  try {
    return await attempt(!mustUpload);
  } catch (error) {
    if (!(error instanceof NotReadInPlace)) throw error;
    onNotice(`uploading the input, since the workers could not read it: ${error.message}`);
    return attempt(false);
  }
}
