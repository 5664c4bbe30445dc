import type { Redis } from "ioredis";
import { isJobId, type Keys } from "../state/keys.ts";
import { FolderBlobs } from "./folder-blobs.ts";
import { type JobBlobs, Manifest } from "./manifest.ts";
import { RedisBlobs } from "./redis-blobs.ts";

/** Finds each job's blobs, in Redis or in a shared folder. */
export class Storage {
  /** Where this machine has the shared folder, if it was told. */
  readonly folder?: string;
  private readonly redis: Redis;
  private readonly keys: Keys;

  constructor(redis: Redis, keys: Keys, folder?: string) {
    this.redis = redis;
    this.keys = keys;
    this.folder = folder;
  }

  /** The jobs whose blobs have not been freed. */
  holders(): Promise<string[]> {
    return this.redis.hkeys(this.keys.holding);
  }

  /** The blobs of a job whose submitter put them in `folder`, or else in Redis. */
  at(id: string, folder?: string): JobBlobs {
    const manifest = new Manifest(this.redis, this.keys, id);
    if (!folder) return new RedisBlobs(this.redis, this.keys, manifest);
    return new FolderBlobs([...new Set([folder, this.folder ?? folder])], manifest);
  }

  /** Undefined once they have been freed. */
  async open(id: string): Promise<JobBlobs | undefined> {
    const folder = isJobId(id) ? await this.redis.hget(this.keys.holding, id) : null;
    return folder === null ? undefined : this.at(id, folder);
  }

  /** Deletes the blobs of a job that is completed or erased. What it cannot reach is left to the workers' sweep. */
  async free(id: string): Promise<void> {
    if (!(await (await this.open(id))?.delete())) return;
    await Promise.all([
      this.redis.unlink(this.keys.manifest(id)),
      this.redis.hdel(this.keys.holding, id),
    ]);
  }
}
