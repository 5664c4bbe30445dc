// A worker's side of reading in place. protocol.ts explains the whole.
import { setMaxListeners } from "node:events";
import { TaskError } from "@greedi/core";
import { UnreachableError } from "@greedi/formats/ranges";
import type { ReadingTask, TaskPool } from "@greedi/mapreduce";
import { Worker } from "bullmq";
import { Upload } from "../blobs/upload.ts";
import { DeclineError } from "../common/errors.ts";
import { FORMAT_VERSION } from "../common/version.ts";
import type { Cluster } from "../jobs/cluster.ts";
import {
  fromBuffer,
  READING_QUEUE,
  type ReadingTicket,
  type Reply,
  repliesKey,
  type Success,
  toBuffer,
} from "./protocol.ts";

/** How soon a running task learns that its submitter has stopped waiting. */
const CHECK_MS = 1000;

interface ReaderOptions {
  concurrency: number;
  lockMs: number;
  log: Record<"info" | "warn", (fields: object, message: string) => void>;
}

/** Runs reading tasks. They take turns with the tasks of running jobs for the pool's threads. */
export class Reader {
  private readonly cluster: Cluster;
  private readonly pool: TaskPool;
  private readonly options: ReaderOptions;
  private readonly worker: Worker<ReadingTicket>;
  private readonly stopping = new AbortController();
  private readonly running = new Set<Promise<void>>();

  constructor(cluster: Cluster, pool: TaskPool, options: ReaderOptions) {
    this.cluster = cluster;
    this.pool = pool;
    this.options = options;
    setMaxListeners(0, this.stopping.signal);
    const serve = ({ data }: { data: ReadingTicket }): Promise<void> => {
      const serving = this.serve(data).finally(() => this.running.delete(serving));
      this.running.add(serving);
      return serving;
    };
    this.worker = new Worker<ReadingTicket>(READING_QUEUE, serve, {
      ...cluster.queues.options,
      // With one more than it has threads, a thread does not wait for Redis between two tasks.
      concurrency: options.concurrency + 1,
      lockDuration: options.lockMs,
      stalledInterval: options.lockMs,
      // The submitter sends a late task again, so the entry of a dead worker is only cleared away.
      maxStalledCount: 0,
    })
      // These repeat the connection's errors, which the heartbeat reports once.
      .on("error", () => {});
  }

  /** Tells the submitters of the running tasks, who then send them to other workers. */
  async stop(): Promise<void> {
    const closing = this.worker.close(true);
    this.stopping.abort(new Error("the worker was stopped"));
    await Promise.allSettled([closing, ...this.running]);
  }

  private async serve(ticket: ReadingTicket): Promise<void> {
    const { cluster, options } = this;
    const key = repliesKey(cluster.keys, ticket);
    const isWanted = async (): Promise<boolean> => (await cluster.redis.exists(key)) === 1;
    if (!(await isWanted())) return;
    const dropping = new AbortController();
    const drop = (): void => dropping.abort(this.stopping.signal.reason);
    const check = (): unknown =>
      isWanted().then(
        (is) => is || drop(),
        () => {},
      );
    const timer = setInterval(check, CHECK_MS).unref();
    this.stopping.signal.addEventListener("abort", drop);
    let reply: Reply;
    try {
      reply = await this.run(ticket, dropping.signal);
    } catch (error) {
      const cause = cluster.describe(error);
      const isFinal = [TaskError, DeclineError, UnreachableError].some(
        (kind) => error instanceof kind,
      );
      if (!dropping.signal.aborted) options.log.warn({ job: ticket.id, cause }, "reading failed");
      reply = { position: ticket.position, cause, isFinal };
    } finally {
      clearInterval(timer);
      this.stopping.signal.removeEventListener("abort", drop);
    }
    await cluster.redis.rpushx(key, toBuffer(reply));
  }

  private async run(ticket: ReadingTicket, signal: AbortSignal): Promise<Success> {
    this.stopping.signal.throwIfAborted();
    if (ticket.formatVersion !== FORMAT_VERSION)
      throw new DeclineError("a worker runs another version of greedi");
    const blobs = await this.cluster.storage.open(ticket.id);
    if (!blobs) throw new DeclineError("the upload is gone");
    const task = fromBuffer<ReadingTask>(Buffer.from(ticket.task, "base64"));
    const began = performance.now();
    const upload = new Upload(blobs);
    const summary = await this.pool.read(task, upload, signal);
    await upload.flush();
    const seconds = Math.round(performance.now() - began) / 1000;
    this.options.log.info({ job: ticket.id, task: task.id, seconds }, "input read");
    return { position: ticket.position, summary, blobs: upload.count, packs: upload.packs };
  }
}
