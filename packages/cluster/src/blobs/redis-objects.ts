import { ClusterError } from "../common/errors.ts";
import { Limiter } from "../common/limiter.ts";
import type { Connection } from "../redis/connection.ts";
import type { Keys } from "../state/keys.ts";
import { UPLOAD_LEASE_MS } from "../state/records.ts";
import type { Manifest } from "./manifest.ts";
import type { JobObjects } from "./objects.ts";

/** With its header, a value of exactly 1 MiB would take 1.25 MiB from Redis' allocator. */
export const CHUNK_BYTES = 2 ** 20 - 64;
/** A command's time limit runs while it waits behind others, so a slow link must have few. */
const WRITES_AT_ONCE = 2;
const READS_AT_ONCE = 8;
const KEYS_AT_ONCE = 1000;

/** Every job on a connection shares its limit. */
const writeLimiters = new WeakMap<Connection, Limiter>();

/**
 * Objects as chunks in Redis, each small enough not to hold up other clients. A chunk expires
 * until `keep` is called, so that no crash can leave one behind for good.
 */
export class RedisObjects implements JobObjects {
  readonly place = "Redis";
  private readonly redis: Connection;
  private readonly keys: Keys;
  private readonly manifest: Manifest;
  private readonly writes: Limiter;
  /** The sizes of the objects that this process has written. */
  private readonly written = new Map<string, number>();
  private readonly deleted = new Set<string>();
  private isDestroyed = false;

  constructor(redis: Connection, keys: Keys, manifest: Manifest) {
    this.redis = redis;
    this.keys = keys;
    this.manifest = manifest;
    this.writes = writeLimiters.get(redis) ?? new Limiter(WRITES_AT_ONCE);
    writeLimiters.set(redis, this.writes);
  }

  async create(): Promise<void> {}

  async exists(): Promise<boolean> {
    return true;
  }

  async write(name: string, bytes: Uint8Array): Promise<void> {
    this.written.set(name, bytes.length);
    const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    const chunks = this.chunkKeys(name, bytes.length).map((key, position) => ({
      key,
      value: buffer.subarray(position * CHUNK_BYTES, (position + 1) * CHUNK_BYTES),
    }));
    // The lanes share one generator, which a lane that fails closes for all of them.
    const unsent = (function* () {
      yield* chunks;
    })();
    const lanes = Array.from({ length: WRITES_AT_ONCE }, async () => {
      for (const { key, value } of unsent) await this.writes.run(() => this.set(key, value));
    });
    await Promise.all(lanes);
  }

  async read(name: string, offset: number, length: number): Promise<Uint8Array | undefined> {
    const bytes = new Uint8Array(length);
    const limiter = new Limiter(READS_AT_ONCE);
    const reads: Promise<boolean>[] = [];
    for (let done = 0; done < length; ) {
      const key = this.keys.chunk(
        this.manifest.id,
        name,
        Math.floor((offset + done) / CHUNK_BYTES),
      );
      const start = (offset + done) % CHUNK_BYTES;
      const target = bytes.subarray(done, done + CHUNK_BYTES - start);
      reads.push(limiter.run(() => this.readInto(target, key, start)));
      done += target.length;
    }
    return (await Promise.all(reads)).every(Boolean) ? bytes : undefined;
  }

  /** Counts objects of these names and sizes as written by this process. */
  adopt(objects: Map<string, number>): void {
    for (const [name, size] of objects) if (!this.deleted.has(name)) this.written.set(name, size);
  }

  /** Puts off the expiry of what this process has written. */
  async renew(): Promise<void> {
    await this.onChunks(this.written, (key) => this.redis.pexpire(key, UPLOAD_LEASE_MS));
  }

  /** Ends the expiry of one object that this process has written, or of all of them. */
  async keep(name?: string): Promise<void> {
    await this.onChunks(this.own(name), (key) => this.redis.persist(key));
  }

  /** Whether all that this process has written is still there. */
  isWhole(): Promise<boolean> {
    return this.onChunks(this.written, (key) => this.redis.exists(key));
  }

  /** Only for an object that this process has written. */
  async delete(name: string): Promise<void> {
    const own = this.own(name);
    this.deleted.add(name);
    this.written.delete(name);
    await this.onChunks(own, (key) => this.redis.unlink(key));
  }

  async empty(): Promise<void> {
    await this.onChunks(await this.manifest.packs(), (key) => this.redis.unlink(key));
  }

  /** Also stops this process' writes, which the manifest does not list until they are whole. */
  async destroy(): Promise<void> {
    this.isDestroyed = true;
    await this.onChunks(this.written, (key) => this.redis.unlink(key));
  }

  private async set(key: string, value: Buffer): Promise<void> {
    if (this.isDestroyed) throw new ClusterError("the job's data was deleted");
    await this.redis.set(key, value, "PX", UPLOAD_LEASE_MS);
  }

  /** False if the chunk is missing. One that is short leaves zeros, which the checksum finds. */
  private async readInto(target: Uint8Array, key: string, start: number): Promise<boolean> {
    const part = await this.redis.getrangeBuffer(key, start, start + target.length - 1);
    target.set(part);
    return part.length > 0 || (await this.redis.exists(key)) === 1;
  }

  private own(name?: string): Map<string, number> {
    return name === undefined ? this.written : new Map([[name, this.written.get(name) ?? 0]]);
  }

  private chunkKeys(name: string, size: number): string[] {
    const length = Math.max(1, Math.ceil(size / CHUNK_BYTES));
    return Array.from({ length }, (_, position) =>
      this.keys.chunk(this.manifest.id, name, position),
    );
  }

  /** Whether the command answered 1 for every chunk of the objects of these names and sizes. */
  private async onChunks(
    objects: Map<string, number>,
    command: (key: string) => Promise<number>,
  ): Promise<boolean> {
    const keys = [...objects].flatMap(([name, size]) => this.chunkKeys(name, size));
    let isAll = true;
    for (let start = 0; start < keys.length; start += KEYS_AT_ONCE) {
      const replies = await Promise.all(keys.slice(start, start + KEYS_AT_ONCE).map(command));
      if (replies.includes(0)) isAll = false;
    }
    return isAll;
  }
}
