import type { TaskOutcome } from "@greedi/mapreduce";
import { checkVersion, FORMAT_VERSION } from "../common/version.ts";
import type { Connection } from "../redis/connection.ts";
import type { RoundRef } from "../state/holds.ts";
import type { Keys } from "../state/keys.ts";
import { UPLOAD_LEASE_MS } from "../state/records.ts";
import { type Argument, Scripts } from "../state/scripts.ts";

const NEWLINE = 0x0a;
/** In version 1, these blobs are tasks' outputs, and all others are the job's input. */
const VERSION_1_OUTPUT = /^r\d+-/;

/** A task, by its round and its position in that. */
export type Producer = [round: number, position: number];

/** It is stored as JSON. A newline and the blob follow if the blob is in no pack. */
export interface BlobEntry {
  formatVersion: number;
  bytes: number;
  crc32: number;
  pack?: string;
  offset?: number;
  /** The task that can make it again. The job's input has none. */
  producer?: Producer;
  inline?: Uint8Array;
}

/** Blobs whose pack, if they have one, has been written. */
export interface Written {
  pack?: { name: string; bytes: number };
  entries: [name: string, entry: BlobEntry][];
}

export interface Finished {
  position: number;
  outcome: TaskOutcome;
  tookMs: number;
}

/** `stale`: the round is over. `gone`: so is the job, which takes no more packs. */
export type RoundState = "open" | "finished" | "stale" | "gone";

function encodeEntries(entries: Written["entries"]): Argument[] {
  return entries.flatMap(([name, { inline, ...entry }]) => {
    const text = JSON.stringify(entry);
    return [name, inline ? Buffer.concat([Buffer.from(`${text}\n`), inline]) : text];
  });
}

function decodeEntry(stored: Buffer): BlobEntry {
  const end = stored.indexOf(NEWLINE);
  if (end < 0) return JSON.parse(stored.toString());
  return { ...JSON.parse(stored.toString("utf8", 0, end)), inline: stored.subarray(end + 1) };
}

function encodeWritten({ pack, entries }: Written): Argument[] {
  return [pack?.name ?? "", JSON.stringify({ bytes: pack?.bytes }), ...encodeEntries(entries)];
}

/** A job's packs, and the index of its blobs. Both are in Redis, wherever the bytes are. */
export class Manifest {
  readonly id: string;
  private readonly redis: Connection;
  private readonly keys: Keys;
  private readonly scripts: Scripts;

  constructor(redis: Connection, keys: Keys, id: string) {
    this.redis = redis;
    this.keys = keys;
    this.scripts = new Scripts(redis, keys);
    this.id = id;
  }

  /** Adds to an upload. False if that has expired or was removed. */
  register(written: Written): Promise<boolean> {
    return this.scripts.succeeds(this.id, "register", [UPLOAD_LEASE_MS, ...encodeWritten(written)]);
  }

  /** Stores outcomes and their blobs' entries in one step, so no failover can keep just one. */
  report({ run, round }: RoundRef, finished: Finished[], written: Written): Promise<RoundState> {
    const outcomes = finished.flatMap(({ position, outcome }) => [
      String(position),
      JSON.stringify(outcome),
    ]);
    const longestMs = Math.ceil(Math.max(0, ...finished.map(({ tookMs }) => tookMs)));
    const args = [run, round, JSON.stringify(outcomes), longestMs, ...encodeWritten(written)];
    return this.scripts.onJob(this.id, "report", args);
  }

  async entries(names: string[]): Promise<(BlobEntry | undefined)[]> {
    const values = await this.redis.hmgetBuffer(this.keys.index(this.id), ...names);
    return values.map((stored, place) => {
      const entry = stored ? decodeEntry(stored) : undefined;
      checkVersion(`batch ${names[place]} of job ${this.id}`, entry?.formatVersion ?? 0);
      return entry;
    });
  }

  /** The size of each pack, by name. */
  async packs(): Promise<Map<string, number>> {
    const texts = await this.redis.hgetall(this.keys.packs(this.id));
    return new Map(Object.entries(texts).map(([name, text]) => [name, JSON.parse(text).bytes]));
  }

  /** An index for the input of a job of version 1, where each blob is a pack of its own. */
  async indexOfVersion1(): Promise<Argument[]> {
    const texts = Object.entries(await this.redis.hgetall(this.keys.packs(this.id)));
    const input = texts.filter(([name]) => !VERSION_1_OUTPUT.test(name));
    return encodeEntries(
      input.map(([name, text]) => [
        name,
        { ...JSON.parse(text), formatVersion: FORMAT_VERSION, pack: name, offset: 0 },
      ]),
    );
  }

  /** Takes a deleted pack off the list. No task may ask for its blobs any more. */
  async forget(pack: string): Promise<void> {
    await this.redis.hdel(this.keys.packs(this.id), pack);
  }

  async delete(): Promise<void> {
    await this.redis.unlink(this.keys.packs(this.id), this.keys.index(this.id));
  }
}
