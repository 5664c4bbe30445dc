import { randomBytes } from "node:crypto";
import { UsageError } from "@greedi/core";

export function newJobId(): string {
  return randomBytes(6).toString("hex");
}

export function isJobId(text: string): boolean {
  return /^[0-9a-f]{12}$/.test(text);
}

/**
 * The names of one tenant's keys. All that scripts touch share the hash tag `{prefix}`. Chunks have
 * no tag, so that a Redis Cluster spreads them.
 */
export class Keys {
  readonly prefix: string;
  /** The start of every tagged key, BullMQ's included. */
  readonly tag: string;
  /** A set of all job ids. */
  readonly jobs: string;
  /** A hash of where each job's data is, until that is freed: its store, or "" for Redis. */
  readonly holding: string;
  /** A sorted set of workers, by when their heartbeat runs out. */
  readonly workers: string;
  /** Held by the worker whose turn it is to sweep. */
  readonly sweep: string;

  constructor(prefix = "greedi") {
    if (!/^[\w.:-]{1,64}$/.test(prefix)) {
      const allowed = '1 to 64 letters, digits, "_", ".", ":" or "-"';
      throw new UsageError(`--prefix must be ${allowed}, not ${JSON.stringify(prefix)}`);
    }
    this.prefix = prefix;
    this.tag = `{${prefix}}`;
    this.jobs = `${this.tag}:jobs`;
    this.holding = `${this.tag}:holding`;
    this.workers = `${this.tag}:workers`;
    this.sweep = `${this.tag}:sweep`;
  }

  /** A hash: the job's state, spec and result. */
  record(id: string): string {
    return `${this.tag}:job:${id}`;
  }

  /** A hash of the current round's outcomes, by the task's position. */
  outcomes(id: string): string {
    return `${this.record(id)}:outcomes`;
  }

  /** A list of the finished rounds. */
  history(id: string): string {
    return `${this.record(id)}:history`;
  }

  /** A hash of the tasks that have been running for a while, and on which workers. */
  holds(id: string): string {
    return `${this.record(id)}:holds`;
  }

  /** A hash of why workers cannot run the job, by worker. */
  declines(id: string): string {
    return `${this.record(id)}:declines`;
  }

  /** A hash of each pack's size, by name. In version 1, each blob was a pack of its own. */
  packs(id: string): string {
    return `${this.record(id)}:blobs`;
  }

  /** A hash of each blob's place and checksum, by name. It holds small outputs themselves. */
  index(id: string): string {
    return `${this.record(id)}:index`;
  }

  chunk(id: string, pack: string, position: number): string {
    return `${this.prefix}:blob:${id}:${pack}:${position}`;
  }
}
