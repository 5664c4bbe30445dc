import type { Connection } from "../redis/connection.ts";
import type { Keys } from "./keys.ts";
import { Scripts } from "./scripts.ts";

/** A part of what one tenant keeps in Redis, and the means to read and change it. */
export abstract class TenantState {
  protected readonly redis: Connection;
  protected readonly keys: Keys;
  protected readonly scripts: Scripts;

  constructor(redis: Connection, keys: Keys) {
    this.redis = redis;
    this.keys = keys;
    this.scripts = new Scripts(redis, keys);
  }
}
