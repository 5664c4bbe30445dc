import { TaskError } from "@greedi/core";
import { FORMAT_VERSION } from "../common/version.ts";
import type { Cluster } from "../jobs/cluster.ts";
import { findUnfitness, isOutOfMemory } from "../redis/connection.ts";
import { isActive } from "../state/records.ts";
import type { WorkerOptions } from "./types.ts";

const SWEEP_MS = 2000;

/**
 * Finishes what a crash left half done: enqueues rounds that have no flow, and frees blobs that have no use.
 * It also fails the jobs that a full or evicting Redis would leave hanging. The workers take turns.
 */
export class Sweeper {
  private readonly cluster: Cluster;
  private readonly options: WorkerOptions;
  private fullSince?: number;

  constructor(cluster: Cluster, options: WorkerOptions) {
    this.cluster = cluster;
    this.options = options;
  }

  async sweep(): Promise<void> {
    const { redis, keys, address, storage } = this.cluster;
    let fault: string | undefined;
    try {
      const isOurTurn = await redis.set(keys.sweep, FORMAT_VERSION, "PX", SWEEP_MS, "NX");
      this.fullSince = undefined;
      if (!isOurTurn) return;
      fault = await findUnfitness(redis, address);
    } catch (error) {
      if (!isOutOfMemory(error)) throw error;
      // An upload that is too large fills Redis for a moment only, and must not fail the jobs of others.
      this.fullSince ??= Date.now();
      if (Date.now() - this.fullSince >= this.options.lockMs) fault = this.cluster.describe(error);
    }
    await Promise.all(
      (await storage.holders()).map((id) =>
        this.tend(id, fault).catch((error: unknown) => {
          this.options.log.warn(
            { job: id, cause: this.cluster.describe(error) },
            "could not sweep the job",
          );
        }),
      ),
    );
  }

  private async tend(id: string, fault?: string): Promise<void> {
    const { cluster } = this;
    const record = await cluster.records.read(id);
    if (!record) return cluster.remove(id);
    if (record.formatVersion > FORMAT_VERSION) return;
    if (record.status.state === "completed") return cluster.storage.free(id);
    if (!isActive(record.status.state)) return;
    if (fault) return this.fail(id, fault, record.run);
    if (record.formatVersion < FORMAT_VERSION) return cluster.restart(id);
    if (await cluster.queues.holds(record)) return;
    // The round may just have been closed.
    const isCurrent = async (): Promise<boolean> => {
      const now = await cluster.records.read(id);
      return now?.run === record.run && now.round === record.round && isActive(now.status.state);
    };
    try {
      if (await isCurrent()) await cluster.redispatch(record);
    } catch (error) {
      if (!(error instanceof TaskError)) throw error;
      if (await isCurrent()) await this.fail(id, error.message, record.run);
    }
  }

  private async fail(id: string, cause: string, run: number): Promise<void> {
    if (await this.cluster.stop(id, "failed", cause, run))
      this.options.log.error({ job: id, cause }, "job failed");
  }
}
