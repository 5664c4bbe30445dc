import { crc32 } from "node:zlib";
import { GreediError } from "@greedi/core";
import { DeclineError } from "../common/errors.ts";
import { Limiter } from "../common/limiter.ts";
import type { BlobEntry, Manifest, Producer } from "./manifest.ts";
import type { JobObjects } from "./objects.ts";

const NAMES_AT_ONCE = 1000;
const READS_AT_ONCE = 16;
/** Neighbours in a pack are read together, up to this size. */
const JOINED_BYTES = 2 ** 20;

/** A blob is missing or damaged. It may be back after a failover, so its task is tried again. */
export class LostBlobError extends GreediError {
  readonly producer?: Producer;

  constructor(name: string, problem: string, producer?: Producer) {
    super(`batch ${name} ${problem}`);
    this.producer = producer;
  }
}

interface Request {
  name: string;
  resolve(bytes: Uint8Array): void;
  reject(error: unknown): void;
}

type Located = Request & { entry: BlobEntry };

/** Part of a pack, with the blobs that fill it. */
interface Span {
  pack: string;
  offset: number;
  length: number;
  requests: Located[];
}

function spansOf(requests: Located[]): Span[] {
  const spans: Span[] = [];
  for (const request of requests) {
    const { pack = "", offset = 0, bytes } = request.entry;
    const last = spans.at(-1);
    const isNext = last?.pack === pack && last.offset + last.length === offset;
    if (isNext && last.length + bytes <= JOINED_BYTES) {
      last.length += bytes;
      last.requests.push(request);
    } else spans.push({ pack, offset, length: bytes, requests: [request] });
  }
  return spans;
}

function deliver({ name, entry, resolve, reject }: Located, bytes: Uint8Array): void {
  if (bytes.length === entry.bytes && crc32(bytes) === entry.crc32) resolve(bytes);
  else reject(new LostBlobError(name, "is corrupt (its checksum does not match)", entry.producer));
}

/** Reads a job's blobs. Those that are asked for together are looked up and read together. */
export class BlobReader {
  private readonly objects: JobObjects;
  private readonly manifest: Manifest;
  private requests: Request[] = [];

  constructor(objects: JobObjects, manifest: Manifest) {
    this.objects = objects;
    this.manifest = manifest;
  }

  /** The bytes are the whole of a buffer of their own. */
  get(name: string): Promise<Uint8Array> {
    if (this.requests.length === 0) queueMicrotask(() => void this.serve());
    return new Promise((resolve, reject) => this.requests.push({ name, resolve, reject }));
  }

  private async serve(): Promise<void> {
    const { requests } = this;
    this.requests = [];
    for (let start = 0; start < requests.length; start += NAMES_AT_ONCE) {
      const group = requests.slice(start, start + NAMES_AT_ONCE);
      await this.serveGroup(group).catch((error: unknown) => {
        for (const { reject } of group) reject(error);
      });
    }
  }

  private async serveGroup(requests: Request[]): Promise<void> {
    const entries = await this.manifest.entries(requests.map(({ name }) => name));
    const packed: Located[] = [];
    for (const [place, request] of requests.entries()) {
      const entry = entries[place];
      if (!entry) request.reject(new LostBlobError(request.name, "is missing"));
      else if (entry.inline) deliver({ ...request, entry }, new Uint8Array(entry.inline));
      else packed.push({ ...request, entry });
    }
    const limiter = new Limiter(READS_AT_ONCE);
    await Promise.all(spansOf(packed).map((span) => limiter.run(() => this.read(span))));
  }

  private async read({ pack, offset, length, requests }: Span): Promise<void> {
    const { objects } = this;
    const isValid = /^[\w-][\w.-]*$/.test(pack);
    const bytes = isValid ? await objects.read(pack, offset, length) : undefined;
    if (!bytes && !(await objects.exists()))
      throw new DeclineError(`the job's data is no longer at ${objects.place} on this machine`);
    for (const request of requests) {
      const { name, entry, reject } = request;
      const start = (entry.offset ?? 0) - offset;
      if (!bytes)
        reject(new LostBlobError(name, `is missing from ${objects.place}`, entry.producer));
      else deliver(request, requests.length > 1 ? bytes.slice(start, start + entry.bytes) : bytes);
    }
  }
}
