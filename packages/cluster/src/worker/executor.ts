import { TaskError } from "@greedi/core";
import {
  type BlobStore,
  type FinishedRound,
  type JobSpec,
  nextStep,
  type TaskPool,
} from "@greedi/mapreduce";
import { checkVersion, FORMAT_VERSION } from "../common/version.ts";
import type { Cluster } from "../jobs/cluster.ts";
import type { Ticket } from "../state/queues.ts";
import { BlobCache } from "./blob-cache.ts";
import type { Log } from "./types.ts";

const CACHED_JOBS = 32;

interface CachedJob {
  spec: JobSpec;
  blobs: BlobStore;
  /** The finished rounds that this worker has seen. They never change. */
  history: FinishedRound[];
}

/** A job that was started again still has the outputs of its earlier version's tasks. */
function withVersionedOutputs(store: BlobStore): BlobStore {
  const stored = (name: string): string =>
    /^r\d+-/.test(name) ? `v${FORMAT_VERSION}.${name}` : name;
  return {
    get: (name) => store.get(stored(name)),
    put: (name, bytes) => store.put(stored(name), bytes),
  };
}

/** Does what a ticket asks: computes a task, or closes a round. Doing either twice is harmless. */
export class Executor {
  private readonly cluster: Cluster;
  private readonly pool: TaskPool;
  private readonly log: Log;
  private readonly cache = new BlobCache();
  private readonly jobs = new Map<string, CachedJob>();

  constructor(cluster: Cluster, pool: TaskPool, log: Log) {
    this.cluster = cluster;
    this.pool = pool;
    this.log = log;
  }

  /** Whether the ticket's job still needs it. */
  isWanted(ticket: Ticket): Promise<boolean> {
    return this.cluster.records.claim(ticket, ticket.work?.position);
  }

  /** Undefined if the ticket is stale. */
  async prepare(ticket: Ticket): Promise<CachedJob | undefined> {
    checkVersion(`job ${ticket.id}`, ticket.formatVersion);
    // The sweep starts the jobs of earlier versions again, with entries of their own.
    if (ticket.formatVersion < FORMAT_VERSION) return undefined;
    const [job, wanted] = await Promise.all([this.load(ticket.id), this.isWanted(ticket)]);
    if (wanted && !job && (await this.isWanted(ticket)))
      throw new TaskError("its spec is missing from Redis");
    return wanted ? job : undefined;
  }

  async execute(ticket: Ticket, job: CachedJob, signal: AbortSignal): Promise<void> {
    if (!ticket.work) return this.closeRound(ticket, job);
    const outcome = await this.pool.run(job.spec, ticket.work.task, job.blobs, signal);
    await this.cluster.records.report(ticket, ticket.work.position, outcome);
  }

  private async load(id: string): Promise<CachedJob | undefined> {
    if (!this.jobs.has(id)) {
      const [spec, blobs] = await Promise.all([
        this.cluster.records.spec(id),
        this.cluster.storage.open(id),
      ]);
      if (!spec || !blobs) return undefined;
      if (this.jobs.size >= CACHED_JOBS) this.jobs.delete([...this.jobs.keys()][0]);
      this.jobs.set(id, {
        spec,
        blobs: this.cache.before(withVersionedOutputs(blobs), id, spec),
        history: [],
      });
    }
    return this.jobs.get(id);
  }

  private async closeRound(ticket: Ticket, job: CachedJob): Promise<void> {
    const { records, queues, storage } = this.cluster;
    const known = job.history.slice(0, ticket.round - 1);
    const [unseen, finished] = await Promise.all([
      records.history(ticket, known.length),
      records.finishedRound(ticket.id),
    ]);
    // BullMQ also releases a parent whose children were lost. Once it is gone, the sweep enqueues them again.
    if (!finished) return;
    const history = [...known, ...unseen, finished];
    if (history.length !== ticket.round)
      throw new TaskError("its earlier rounds are missing from Redis");
    const step = nextStep(job.spec, history);

    if ("round" in step) {
      if (!(await records.advance(ticket, finished, step.round))) return;
      job.history = history;
      await queues.dispatch({ ...ticket, round: ticket.round + 1 }, step.round.tasks);
    } else if (await records.complete(ticket, step.result)) {
      this.jobs.delete(ticket.id);
      this.log.info({ job: ticket.id, rounds: ticket.round }, "job completed");
      await storage.free(ticket.id);
    }
  }
}
