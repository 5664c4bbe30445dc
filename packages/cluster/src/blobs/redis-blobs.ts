import type { Redis } from "ioredis";
import { JobError } from "../common/errors.ts";
import type { Keys } from "../state/keys.ts";
import { UPLOAD_LEASE_MS } from "../state/records.ts";
import { entryOf, type JobBlobs, type Manifest } from "./manifest.ts";

/** Just under 1 MiB: with its header, a value of exactly that size would take 1.25 MiB from Redis' allocator. */
export const CHUNK_BYTES = 2 ** 20 - 64;
const CHUNKS_IN_FLIGHT = 8;
const KEYS_IN_FLIGHT = 1000;

function* groups<T>(items: T[], size: number): Generator<T[]> {
  for (let start = 0; start < items.length; start += size) yield items.slice(start, start + size);
}

/** Sends the commands of this tick in one write: a task asks for many blobs at once. */
function gatherWrites({ stream }: Redis): void {
  stream.cork();
  process.nextTick(() => stream.uncork());
}

interface Chunk {
  key: string;
  offset: number;
}

/** Blobs as chunks in Redis, each small enough not to hold up other clients. */
export class RedisBlobs implements JobBlobs {
  private readonly redis: Redis;
  private readonly keys: Keys;
  private readonly manifest: Manifest;

  constructor(redis: Redis, keys: Keys, manifest: Manifest) {
    this.redis = redis;
    this.keys = keys;
    this.manifest = manifest;
  }

  async get(name: string): Promise<Uint8Array> {
    gatherWrites(this.redis);
    const [entry, first] = await Promise.all([
      this.manifest.entry(name),
      this.redis.getBuffer(this.keys.chunk(this.manifest.id, name, 0)),
    ]);
    if (first?.length === entry.bytes && first.buffer.byteLength === entry.bytes) {
      return this.manifest.verify(name, entry, new Uint8Array(first.buffer));
    }
    // Short replies are views of the socket's buffers, so the caller gets a copy.
    const bytes = new Uint8Array(entry.bytes);
    for (const group of groups(this.chunks(name, entry.bytes), CHUNKS_IN_FLIGHT)) {
      await Promise.all(
        group.map(async ({ key, offset }) => {
          const chunk = offset === 0 ? first : await this.redis.getBuffer(key);
          if (!chunk) throw this.manifest.fault(name, "is missing from Redis");
          if (chunk.length !== Math.min(CHUNK_BYTES, entry.bytes - offset)) {
            throw this.manifest.fault(name, "is corrupt (its size has changed)");
          }
          bytes.set(chunk, offset);
        }),
      );
    }
    return this.manifest.verify(name, entry, bytes);
  }

  /** A chunk expires until the manifest is known to list it, so that no crash can leave one behind for good. */
  async put(name: string, bytes: Uint8Array): Promise<void> {
    const entry = entryOf(bytes);
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    for (const group of groups(this.chunks(name, bytes.length), CHUNKS_IN_FLIGHT)) {
      // NX: a task that runs twice must not put an expiry on the chunks of its first run.
      const writes = group.map(({ key, offset }) =>
        this.redis.set(
          key,
          buffer.subarray(offset, offset + CHUNK_BYTES),
          "PX",
          UPLOAD_LEASE_MS,
          "NX",
        ),
      );
      const registered = this.manifest.register(name, entry).catch(async (error: unknown) => {
        if (error instanceof JobError)
          await Promise.all(group.map(({ key }) => this.redis.unlink(key)));
        throw error;
      });
      const [state] = await Promise.all([registered, ...writes]);
      if (state !== "uploading") await Promise.all(group.map(({ key }) => this.redis.persist(key)));
    }
  }

  async create(): Promise<void> {}

  async renew(): Promise<void> {
    await this.onEveryChunk((key) => this.redis.pexpire(key, UPLOAD_LEASE_MS));
  }

  async keep(): Promise<boolean> {
    await this.manifest.keep();
    await this.onEveryChunk((key) => this.redis.persist(key));
    return this.onEveryChunk((key) => this.redis.exists(key));
  }

  async delete(): Promise<boolean> {
    await this.onEveryChunk((key) => this.redis.unlink(key));
    return true;
  }

  private chunks(name: string, bytes: number): Chunk[] {
    return Array.from({ length: Math.max(1, Math.ceil(bytes / CHUNK_BYTES)) }, (_, position) => ({
      key: this.keys.chunk(this.manifest.id, name, position),
      offset: position * CHUNK_BYTES,
    }));
  }

  /** Whether the command answered 1 for all of them. */
  private async onEveryChunk(command: (key: string) => Promise<number>): Promise<boolean> {
    const chunks = (await this.manifest.entries()).flatMap(([name, entry]) =>
      this.chunks(name, entry.bytes),
    );
    let all = true;
    for (const group of groups(chunks, KEYS_IN_FLIGHT)) {
      if ((await Promise.all(group.map(({ key }) => command(key)))).includes(0)) all = false;
    }
    return all;
  }
}
