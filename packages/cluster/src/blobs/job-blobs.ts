// Blobs are small and many, so they are stored back to back in packs, and the manifest's index says
// where each one is. A pack is written before the index names it. It has a random name, so two
// workers that run the same task never write to the same place.
import { randomBytes } from "node:crypto";
import { crc32 } from "node:zlib";
import { sum } from "@greedi/core";
import { FORMAT_VERSION } from "../common/version.ts";
import type { RoundRef } from "../state/holds.ts";
import { BlobReader } from "./blob-reader.ts";
import type { BlobEntry, Finished, Manifest, Producer, RoundState, Written } from "./manifest.ts";
import type { JobObjects } from "./objects.ts";
import { RedisObjects } from "./redis-objects.ts";

export interface NewBlob {
  name: string;
  bytes: Uint8Array;
  producer?: Producer;
  /** Whether it goes into the index itself, and not into a pack. */
  isInline?: boolean;
}

export function bytesOf(blobs: NewBlob[]): number {
  return sum(blobs.map(({ bytes }) => bytes.length));
}

/** One job's blobs. */
export class JobBlobs {
  readonly objects: JobObjects;
  readonly manifest: Manifest;
  /** The same objects, if they are in Redis. Only there do they expire until they are kept. */
  readonly expiring?: RedisObjects;
  private readonly reader: BlobReader;

  constructor(objects: JobObjects, manifest: Manifest) {
    this.objects = objects;
    this.manifest = manifest;
    this.expiring = objects instanceof RedisObjects ? objects : undefined;
    this.reader = new BlobReader(objects, manifest);
  }

  get(name: string): Promise<Uint8Array> {
    return this.reader.get(name);
  }

  /** Writes one pack. Nobody can read the blobs until they are registered or reported. */
  async write(blobs: NewBlob[]): Promise<Written> {
    const pack = { name: `pack-${randomBytes(8).toString("hex")}`, bytes: 0 };
    const parts: Uint8Array[] = [];
    const entries = blobs.map(({ name, bytes, producer, isInline }): [string, BlobEntry] => {
      const entry = { formatVersion: FORMAT_VERSION, bytes: bytes.length, crc32: crc32(bytes) };
      if (isInline) return [name, { ...entry, producer, inline: bytes }];
      const offset = pack.bytes;
      pack.bytes += bytes.length;
      parts.push(bytes);
      return [name, { ...entry, producer, pack: pack.name, offset }];
    });
    if (parts.length === 0) return { entries };
    await this.objects.write(pack.name, parts.length === 1 ? parts[0] : Buffer.concat(parts));
    return { pack, entries };
  }

  /** If the worker dies before the pack is kept, the pack expires and its blobs are made again. */
  async report(ref: RoundRef, finished: Finished[], written: Written): Promise<RoundState> {
    const state = await this.manifest.report(ref, finished, written);
    const pack = written.pack?.name;
    if (pack) await (state === "gone" ? this.objects.delete(pack) : this.expiring?.keep(pack));
    return state;
  }
}
