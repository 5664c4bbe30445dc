import { messageOf } from "@greedi/core";
import { DeclineError } from "../common/errors.ts";
import type { Connection } from "../redis/connection.ts";
import { isJobId, type Keys } from "../state/keys.ts";
import { JobBlobs } from "./job-blobs.ts";
import { findObjects, objectsAt } from "./locations.ts";
import { Manifest } from "./manifest.ts";
import { RedisObjects } from "./redis-objects.ts";

/** Finds each job's blobs, in Redis or in a store. */
export class Storage {
  /** This process' own `--store`. */
  readonly location?: string;
  private readonly redis: Connection;
  private readonly keys: Keys;

  constructor(redis: Connection, keys: Keys, location?: string) {
    this.redis = redis;
    this.keys = keys;
    this.location = location;
  }

  /** The jobs whose blobs have not been freed. */
  holders(): Promise<string[]> {
    return this.redis.hkeys(this.keys.holding);
  }

  /** Where the submitter put a job's blobs: "" for Redis. Undefined once they have been freed. */
  async locationOf(id: string): Promise<string | undefined> {
    return (isJobId(id) ? await this.redis.hget(this.keys.holding, id) : null) ?? undefined;
  }

  manifest(id: string): Manifest {
    return new Manifest(this.redis, this.keys, id);
  }

  /** A job's blobs at this location, or else in Redis. */
  at(id: string, location?: string): JobBlobs {
    const manifest = this.manifest(id);
    const objects = location
      ? objectsAt(location, id)
      : new RedisObjects(this.redis, this.keys, manifest);
    return new JobBlobs(objects, manifest);
  }

  /** Undefined once they have been freed. A `DeclineError` says why they are out of reach. */
  async open(id: string): Promise<JobBlobs | undefined> {
    const location = await this.locationOf(id);
    if (location === undefined) return undefined;
    if (location === "") return this.at(id);
    const locations = [...new Set([location, this.location ?? location])];
    const objects = await findObjects(locations, id).catch((error: unknown) => {
      throw new DeclineError(messageOf(error));
    });
    if (objects) return new JobBlobs(objects, this.manifest(id));
    const places = locations.map((each) => objectsAt(each, id).place).join(" or ");
    throw new DeclineError(
      `the job's data is not at ${places} on this machine: ` +
        "mount the shared folder there, or name it with `greedi worker --store DIR`",
    );
  }

  /**
   * Deletes the blobs of a job that is completed or erased. If they are out of this machine's
   * reach, it leaves them to the workers' sweep and returns their location.
   */
  async free(id: string): Promise<string | undefined> {
    let blobs: JobBlobs | undefined;
    try {
      blobs = await this.open(id);
    } catch (error) {
      if (error instanceof DeclineError) return this.locationOf(id);
      throw error;
    }
    if (!blobs) return undefined;
    await blobs.objects.empty();
    await blobs.manifest.delete();
    await this.redis.hdel(this.keys.holding, id);
    // The place goes last: once it is gone, nobody could tell it from one that is not mounted.
    await blobs.objects.destroy();
    return undefined;
  }
}
