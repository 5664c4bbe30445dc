import { crc32 } from "node:zlib";
import { TaskError } from "@greedi/core";
import type { BlobStore } from "@greedi/mapreduce";
import type { Redis } from "ioredis";
import { JobError } from "../common/errors.ts";
import type { JobState } from "../common/types.ts";
import { checkVersion, FORMAT_VERSION } from "../common/version.ts";
import type { Keys } from "../state/keys.ts";
import { UPLOAD_LEASE_MS } from "../state/records.ts";
import { runJobScript } from "../state/scripts.ts";

/** One job's blobs, through their whole life. */
export interface JobBlobs extends BlobStore {
  /** Prepares for the upload. */
  create(): Promise<void>;
  /** Puts off the expiry of what has been uploaded. */
  renew(): Promise<void>;
  /** Ends the expiry. False if something has expired already. */
  keep(): Promise<boolean>;
  /** False if they are out of this machine's reach. */
  delete(): Promise<boolean>;
}

export interface BlobEntry {
  formatVersion: number;
  bytes: number;
  crc32: number;
}

export function entryOf(bytes: Uint8Array): BlobEntry {
  return { formatVersion: FORMAT_VERSION, bytes: bytes.length, crc32: crc32(bytes) };
}

/** The size and checksum of each of a job's blobs. It is in Redis, wherever the bytes are. */
export class Manifest {
  readonly id: string;
  private readonly redis: Redis;
  private readonly keys: Keys;

  constructor(redis: Redis, keys: Keys, id: string) {
    this.redis = redis;
    this.keys = keys;
    this.id = id;
  }

  /** Returns the job's state, or throws a `JobError` if the job takes no more blobs. */
  async register(name: string, entry: BlobEntry): Promise<JobState> {
    const text = JSON.stringify(entry);
    const state = await runJobScript(
      this.redis,
      this.keys,
      this.id,
      "register",
      name,
      text,
      UPLOAD_LEASE_MS,
    );
    if (!state) throw this.gone();
    return state as JobState;
  }

  async entry(name: string): Promise<BlobEntry> {
    const text = await this.redis.hget(this.keys.manifest(this.id), name);
    if (!text) throw this.fault(name, "is missing");
    const entry: BlobEntry = JSON.parse(text);
    checkVersion(`batch ${name} of job ${this.id}`, entry.formatVersion);
    return entry;
  }

  async entries(): Promise<[string, BlobEntry][]> {
    const texts = await this.redis.hgetall(this.keys.manifest(this.id));
    return Object.entries(texts).map(([name, text]) => [name, JSON.parse(text)]);
  }

  /** Ends the manifest's expiry, so that whoever frees the job can still find its blobs. */
  async keep(): Promise<void> {
    await this.redis.persist(this.keys.manifest(this.id));
  }

  verify(name: string, entry: BlobEntry, bytes: Uint8Array): Uint8Array {
    if (bytes.length === entry.bytes && crc32(bytes) === entry.crc32) return bytes;
    throw this.fault(name, "is corrupt (its checksum does not match)");
  }

  fault(name: string, problem: string): TaskError {
    return new TaskError(`batch ${name} ${problem}`);
  }

  gone(): JobError {
    return new JobError(
      this.id,
      `job ${this.id} was removed, or its upload was silent for so long that it expired`,
    );
  }
}
