import type { BlobStore } from "@greedi/mapreduce";
import { JobError } from "../common/errors.ts";
import type { JobBlobs, NewBlob } from "./job-blobs.ts";

/** A pack is written when it has this many bytes, or blobs. */
const PACK_BYTES = 32 * 2 ** 20;
const PACK_BLOBS = 4096;

export function lostUpload(id: string): JobError {
  const causes = "expired, was removed, or was lost in a failover of Redis";
  return new JobError(id, `the upload of job ${id} ${causes}: submit it again`);
}

/** Gathers a job's input into packs, and writes each pack while the next one fills. */
export class Upload implements BlobStore {
  /** The names of the packs that have been stored. */
  readonly packs: string[] = [];
  private readonly blobs: JobBlobs;
  private readonly names = new Set<string>();
  private gathered: NewBlob[] = [];
  private gatheredBytes = 0;
  private writing: Promise<void> = Promise.resolve();
  /** The write before the last. Every `put` waits for it, which bounds the packs in memory. */
  private earlier: Promise<void> = Promise.resolve();

  constructor(blobs: JobBlobs) {
    this.blobs = blobs;
  }

  get count(): number {
    return this.names.size;
  }

  async get(name: string): Promise<Uint8Array> {
    await this.flush();
    return this.blobs.get(name);
  }

  async put(name: string, bytes: Uint8Array): Promise<void> {
    this.names.add(name);
    this.gathered.push({ name, bytes: new Uint8Array(bytes) });
    this.gatheredBytes += bytes.length;
    if (this.gatheredBytes >= PACK_BYTES || this.gathered.length >= PACK_BLOBS) {
      this.earlier = this.writing;
      // If this write fails, the next `put` or `flush` that waits for it says so.
      this.flush().catch(() => {});
    }
    await this.earlier;
  }

  /** Done once all that was put is stored. */
  flush(): Promise<void> {
    const { gathered } = this;
    this.gathered = [];
    this.gatheredBytes = 0;
    if (gathered.length > 0) this.writing = this.writing.then(() => this.store(gathered));
    return this.writing;
  }

  private async store(gathered: NewBlob[]): Promise<void> {
    const { manifest, objects } = this.blobs;
    const written = await this.blobs.write(gathered);
    if (written.pack) this.packs.push(written.pack.name);
    if (await manifest.register(written)) return;
    if (written.pack) await objects.delete(written.pack.name);
    throw lostUpload(manifest.id);
  }
}
