import { type JobSpec, sizeText } from "@greedi/mapreduce";
import { LRUCache } from "lru-cache";
import type { JobBlobs } from "../blobs/job-blobs.ts";
import { abortable } from "../common/abortable.ts";
import { DeclineError } from "../common/errors.ts";
import type { Cluster } from "../jobs/cluster.ts";
import { CACHED_JOBS } from "../jobs/rounds.ts";
import { requireFiles } from "../reading/roots.ts";
import type { RoundRef } from "../state/holds.ts";
import { BlobCache, type GetBlob } from "./blob-cache.ts";
import type { WorkerOptions } from "./types.ts";

const REMEMBERED_DECLINES = 1000;
/** A store that has not answered for this many times the lock's time is taken to hang. */
const HUNG_LOCKS = 2;

export interface OpenJob {
  spec: JobSpec;
  blobs: JobBlobs;
  /** Reads through this worker's cache. */
  get: GetBlob;
  /** Offers a task's output to that cache. */
  keep(name: string, bytes: Uint8Array): void;
}

interface Decline {
  run: number;
  cause: string;
  /** Whether it holds for the whole run, without another look. */
  isFinal: boolean;
}

/** The jobs that this worker has met: their data, or why it cannot run them. */
export class OpenJobs {
  private readonly cluster: Cluster;
  private readonly options: WorkerOptions;
  private readonly self: { name: string; plugins: Set<string>; readFrom: string[] };
  private readonly cache = new BlobCache();
  private readonly opened = new LRUCache<string, Promise<OpenJob>>({ max: CACHED_JOBS });
  private readonly declines = new LRUCache<string, Decline>({ max: REMEMBERED_DECLINES });
  /** The reads that have not ended, oldest first. */
  private readonly reads = new Set<{ id: string; began: number }>();

  constructor(cluster: Cluster, options: WorkerOptions, self: OpenJobs["self"]) {
    this.cluster = cluster;
    this.options = options;
    this.self = self;
  }

  /** Rejects with a `DeclineError` if this worker cannot run the job. */
  async open({ id, run }: RoundRef): Promise<OpenJob> {
    const decline = this.declines.get(id);
    if (decline?.isFinal && decline.run === run) throw new DeclineError(decline.cause);
    const opening = this.opened.get(id) ?? this.load(id);
    this.opened.set(id, opening);
    const job = await this.promptly(opening);
    if (this.declines.delete(id)) await this.cluster.records.holds.undecline(id, this.self.name);
    return job;
  }

  /** Makes the next `open` look for the job's data again. */
  forget(id: string): void {
    this.opened.delete(id);
  }

  /** Notes in the job's record that this worker cannot run it. False if the round is over. */
  async decline(ref: RoundRef, cause: string, isFinal: boolean): Promise<boolean> {
    if (!(await this.cluster.records.holds.decline(ref, this.self.name, cause))) return false;
    const earlier = this.declines.get(ref.id);
    if (earlier?.run === ref.run && earlier.cause === cause) return true;
    this.declines.set(ref.id, { run: ref.run, cause, isFinal });
    this.options.log.warn({ job: ref.id, cause }, "job declined");
    return true;
  }

  isDeclined(id: string): boolean {
    return this.declines.has(id);
  }

  /** Whether a read of the job's data hangs, as one more most likely would. */
  hangs(id: string): boolean {
    const oldest = [...this.reads].find((read) => read.id === id);
    return oldest !== undefined && performance.now() - oldest.began > this.hungMs;
  }

  private get hungMs(): number {
    return HUNG_LOCKS * this.options.lockMs;
  }

  private async promptly(opening: Promise<OpenJob>): Promise<OpenJob> {
    const controller = new AbortController();
    const giveUp = (): void => controller.abort(new DeclineError("its store does not answer"));
    const timer = setTimeout(giveUp, this.hungMs).unref();
    return abortable(opening, controller.signal).finally(() => clearTimeout(timer));
  }

  private async load(id: string): Promise<OpenJob> {
    try {
      const spec = await this.cluster.rounds.spec(id);
      this.requireMeans(spec);
      await requireFiles(spec, this.self.readFrom);
      const blobs = await this.cluster.storage.open(id);
      if (!blobs) throw new Error("its data has been freed");
      return {
        spec,
        blobs,
        get: this.cache.before((name) => this.read(blobs, name), id, spec),
        keep: (name, bytes) => this.cache.keep(id, name, bytes),
      };
    } catch (error) {
      this.forget(id);
      throw error;
    }
  }

  private requireMeans(spec: JobSpec): void {
    const missing = spec.plugins.find((name) => !this.self.plugins.has(name));
    if (missing)
      throw new DeclineError(`it needs plugin "${missing}": give workers its path with --plugin`);
    const { taskBytes = 0 } = spec;
    if (taskBytes <= this.options.memory) return;
    const MIB = 2 ** 20;
    const needed = sizeText(Math.ceil(taskBytes / MIB) * MIB);
    throw new DeclineError(
      `its largest task needs about ${needed} of memory, which is more than the worker has: ` +
        "start a larger worker, or submit with a lower --memory",
    );
  }

  private read(blobs: JobBlobs, name: string): Promise<Uint8Array> {
    const read = { id: blobs.manifest.id, began: performance.now() };
    this.reads.add(read);
    return blobs.get(name).finally(() => this.reads.delete(read));
  }
}
