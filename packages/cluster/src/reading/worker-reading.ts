// The submitter's side of reading in place. protocol.ts explains the whole.
import { sum } from "@greedi/core";
import type { FileRef } from "@greedi/formats/ranges";
import { decodeBlob, encodeBlob, type ReadingRunner, type ReadingTask } from "@greedi/mapreduce";
import { Queue } from "bullmq";
import type { JobBlobs } from "../blobs/job-blobs.ts";
import type { Upload } from "../blobs/upload.ts";
import type { Cluster } from "../jobs/cluster.ts";
import { type Member, serving } from "../state/presence.ts";
import { READING_QUEUE, type ReadingTicket } from "./protocol.ts";
import { allows } from "./roots.ts";
import { ReadingRound } from "./round.ts";

function canRead({ readFrom }: Member, files: FileRef[]): boolean {
  return files.every((file) => allows(readFrom, file));
}

/** Runs one submission's reading tasks on the workers. */
export class WorkerReading implements ReadingRunner {
  readonly sharesFiles = true;
  /** How many blobs they have added to the upload. */
  blobCount = 0;
  private readonly cluster: Cluster;
  private readonly blobs: JobBlobs;
  private readonly upload: Upload;
  private readonly signal: AbortSignal;
  /** The packs of parsed rows, which are needed only until those are keyed. */
  private readonly blockPacks: string[] = [];
  private readonly files: FileRef[] = [];
  private queue?: Queue<ReadingTicket>;
  private rounds = 0;

  constructor(cluster: Cluster, blobs: JobBlobs, upload: Upload, signal: AbortSignal) {
    this.cluster = cluster;
    this.blobs = blobs;
    this.upload = upload;
    this.signal = signal;
  }

  /** Takes the files on if every worker may read them, since any may get a task that needs them. */
  async accepts(files: FileRef[]): Promise<boolean> {
    const members = await this.cluster.presence.members();
    const isOpenToAll = members.every((member) => canRead(member, files));
    if (!isOpenToAll || serving(members, "mapper").length === 0) return false;
    this.files.push(...files);
    return true;
  }

  async *run(tasks: ReadingTask[]): AsyncGenerator<unknown> {
    const { cluster, signal } = this;
    await this.upload.flush();
    this.queue ??= new Queue<ReadingTicket>(READING_QUEUE, {
      ...cluster.queues.options,
      streams: { events: { maxLen: 100 } },
    }).on("error", () => {});
    const countThreads = async (): Promise<number> => {
      const mappers = serving(await cluster.presence.members(), "mapper");
      return sum(mappers.map((member) => (canRead(member, this.files) ? member.threads : 0)));
    };
    const { id } = this.blobs.manifest;
    const setup = { cluster, queue: this.queue, id, round: ++this.rounds, countThreads, signal };
    for await (const success of new ReadingRound(setup, tasks).successes()) {
      this.blobCount += success.blobs;
      if (tasks[success.position].kind === "parse") this.blockPacks.push(...success.packs);
      yield success.summary;
    }
  }

  async read<T>(name: string): Promise<T> {
    return decodeBlob<T>(await this.upload.get(name));
  }

  write(name: string, value: unknown): Promise<void> {
    return this.upload.put(name, encodeBlob(value));
  }

  /** Makes the workers' packs the submitter's to renew and to keep. False if they had no task. */
  async adoptPacks(): Promise<boolean> {
    if (this.rounds === 0) return false;
    this.blobs.expiring?.adopt(await this.blobs.manifest.packs());
    return true;
  }

  /** Once the input is keyed. */
  async freeBlocks(): Promise<void> {
    const { objects, manifest } = this.blobs;
    await this.adoptPacks();
    for (const pack of this.blockPacks.splice(0)) {
      await objects.delete(pack);
      await manifest.forget(pack);
    }
  }

  async close(): Promise<void> {
    await this.queue?.close();
  }
}
