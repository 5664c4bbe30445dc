import { type BlobStore, isPieceOf, type JobSpec } from "@greedi/mapreduce";
import { LRUCache } from "lru-cache";

const MOST_BYTES = 256 * 2 ** 20;
/** A smaller output comes back from Redis in no time. */
const LEAST_KEPT_OUTPUT_BYTES = 2 ** 20;
/** A worker is not told when another one finishes a job, so blobs just expire. */
const UNUSED_MS = 60_000;

export type GetBlob = BlobStore["get"];

/**
 * The blobs that this worker has read, and the large ones that it has made. A job reads its input in
 * several rounds, unchanged, and a reducer often runs where some of its mappers did.
 */
export class BlobCache {
  private readonly blobs = new LRUCache<string, Uint8Array>({
    maxSize: MOST_BYTES,
    sizeCalculation: (bytes) => bytes.length,
    ttl: UNUSED_MS,
    ttlAutopurge: true,
    updateAgeOnGet: true,
  });

  /** Nothing may change the bytes afterwards. */
  keep(id: string, name: string, bytes: Uint8Array): void {
    if (bytes.length >= LEAST_KEPT_OUTPUT_BYTES) this.blobs.set(`${id}/${name}`, bytes);
  }

  before(get: GetBlob, id: string, { input, represent }: JobSpec): GetBlob {
    // A larger input would push each of its pieces out before its next use.
    const tooLarge = input.bytes + (represent?.bytes ?? 0) > MOST_BYTES ? [input, represent] : [];
    return async (name) => {
      if (tooLarge.some((parts) => parts && isPieceOf(parts.name, name))) return get(name);
      const key = `${id}/${name}`;
      const bytes = this.blobs.get(key) ?? (await get(name));
      this.blobs.set(key, bytes);
      return new Uint8Array(bytes);
    };
  }
}
