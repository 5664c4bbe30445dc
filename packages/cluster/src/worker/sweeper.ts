import { TaskError } from "@greedi/core";
import { FORMAT_VERSION } from "../common/version.ts";
import type { Cluster } from "../jobs/cluster.ts";
import { isOutage, isOutOfMemory } from "../redis/faults.ts";
import { findUnfitness } from "../redis/server.ts";
import { type Member, serving } from "../state/presence.ts";
import { isActive, type JobRecord } from "../state/records.ts";
import type { WorkerOptions } from "./types.ts";

const SWEEP_MS = 2000;
/** A job that every worker has declined waits for another this many times the lock's time. */
const DECLINED_LOCKS = 4;

/** What a sweep has found out about the cluster as a whole. */
interface FleetState {
  /** Why no job can go on, if none can. */
  fault?: string;
  members: Member[];
  enqueued: Set<string>;
}

/**
 * Finishes what a crash left half done: enqueues the jobs that have no queue entry, and frees the
 * blobs that have no use. It also fails the jobs that would otherwise hang, as on a full Redis. The
 * workers take turns.
 */
export class Sweeper {
  private readonly cluster: Cluster;
  private readonly options: WorkerOptions;
  private readonly freeing = new Set<string>();
  private fullSince?: number;

  constructor(cluster: Cluster, options: WorkerOptions) {
    this.cluster = cluster;
    this.options = options;
  }

  async sweep(): Promise<void> {
    const { redis, keys, address, storage, presence, queues } = this.cluster;
    let fault: string | undefined;
    try {
      const isOurTurn = await redis.set(keys.sweep, FORMAT_VERSION, "PX", SWEEP_MS, "NX");
      this.fullSince = undefined;
      if (!isOurTurn) return;
      fault = await findUnfitness(redis, address.label);
    } catch (error) {
      if (isOutOfMemory(error)) fault = this.ifStaysFull(error);
      else if (!isOutage(error)) throw error;
    }
    const ids = await storage.holders();
    if (ids.length === 0) return;
    const [members, mapping, reducing] = await Promise.all([
      presence.members(),
      queues.enqueuedJobs("mapper"),
      queues.enqueuedJobs("reducer"),
    ]);
    const fleet = { fault, members, enqueued: new Set([...mapping, ...reducing]) };
    await Promise.all(ids.map((id) => this.tend(id, fleet).catch((error) => this.warn(id, error))));
  }

  /** Frees a completed job's blobs in the background, since a store may be slow or may hang. */
  free(id: string, action = () => this.cluster.free(id)): void {
    if (this.freeing.has(id)) return;
    this.freeing.add(id);
    action()
      .catch((error: unknown) => this.warn(id, error))
      .finally(() => this.freeing.delete(id));
  }

  /** An upload that is too large fills Redis for a moment only, and must not fail other jobs. */
  private ifStaysFull(error: unknown): string | undefined {
    this.fullSince ??= performance.now();
    const staysFull = performance.now() - this.fullSince >= this.options.lockMs;
    return staysFull ? this.cluster.describe(error) : undefined;
  }

  private async tend(id: string, { fault, members, enqueued }: FleetState): Promise<void> {
    const { cluster } = this;
    const record = await cluster.records.read(id);
    if (!record) return this.free(id, () => cluster.remove(id));
    if (record.formatVersion > FORMAT_VERSION) return;
    if (record.status.state === "completed") return this.free(id);
    if (!isActive(record.status.state)) return;
    const cause = fault ?? (await this.whyAllDecline(record, members));
    if (cause) return this.fail(record, cause);
    if (record.formatVersion < FORMAT_VERSION) return this.restart(record);
    await this.forgetAbsent(record, members);
    // Whoever has just opened the round may still be enqueueing it.
    if (enqueued.has(id) || !(await cluster.records.adopt(record, SWEEP_MS))) return;
    this.options.log.warn({ job: id, round: record.round }, "queue entries lost; enqueued again");
    await cluster.rounds.enqueue(record, record.role, record.status.tasksTotal);
  }

  private async restart(record: JobRecord): Promise<void> {
    await this.cluster.restart(record.id).catch((error: unknown) => {
      if (!(error instanceof TaskError)) throw error;
      return this.fail(record, error.message);
    });
  }

  private async whyAllDecline(record: JobRecord, members: Member[]): Promise<string | undefined> {
    const declines = serving(members, record.role).map(({ name }) =>
      record.status.declined.find(({ worker }) => worker === name),
    );
    if (!declines[0] || declines.includes(undefined)) return undefined;
    const latest = Math.max(...declines.map((decline) => decline?.since ?? 0));
    const waitedMs = (await this.cluster.presence.now()) - latest;
    if (waitedMs < DECLINED_LOCKS * this.options.lockMs) return undefined;
    return `no connected worker can run it: ${declines[0].cause}`;
  }

  /** A worker that died has left its name in the job's record. */
  private async forgetAbsent({ id, status }: JobRecord, members: Member[]): Promise<void> {
    const { holds } = this.cluster.records;
    const isAbsent = ({ worker }: { worker: string }): boolean =>
      !members.some(({ name }) => name === worker);
    await Promise.all([
      ...status.running.filter(isAbsent).map((holder) => holds.release(id, holder)),
      ...status.declined.filter(isAbsent).map(({ worker }) => holds.undecline(id, worker)),
    ]);
  }

  private async fail({ id, run }: JobRecord, cause: string): Promise<void> {
    if (await this.cluster.stop(id, "failed", cause, run))
      this.options.log.error({ job: id, cause }, "job failed");
  }

  private warn(id: string, error: unknown): void {
    const cause = this.cluster.describe(error);
    this.options.log.warn({ job: id, cause }, "could not sweep the job");
  }
}
