import { randomUUID } from "node:crypto";
import type { Redis } from "ioredis";
import type { JobStatus, Role } from "../common/types.ts";
import type { Keys } from "./keys.ts";
import { runWorkerScript } from "./scripts.ts";

/** A worker that has not said so for this long is no longer counted as connected. */
const PRESENCE_MS = 10_000;

/** Who is connected. It needs no `CLIENT LIST`, which hosted servers and ACLs often forbid. */
export class Presence {
  private readonly redis: Redis;
  private readonly keys: Keys;
  private readonly self = randomUUID();

  constructor(redis: Redis, keys: Keys) {
    this.redis = redis;
    this.keys = keys;
  }

  async announce(role: Role): Promise<void> {
    await runWorkerScript(this.redis, this.keys, "heartbeat", `${role}:${this.self}`, PRESENCE_MS);
  }

  async leave(role: Role): Promise<void> {
    await this.redis.zrem(this.keys.workers, `${role}:${this.self}`);
  }

  async count(): Promise<JobStatus["workers"]> {
    const members = (await runWorkerScript(this.redis, this.keys, "living")) as string[];
    const lacking = (role: Role): number =>
      members.filter((member) => !member.startsWith(`${role}:`)).length;
    return { total: members.length, mappers: lacking("reducer"), reducers: lacking("mapper") };
  }
}
