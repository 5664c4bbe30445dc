// Objects in S3 as input files. Readers ask for many small ranges, and a request costs tens of
// milliseconds, so objects are fetched in blocks. The latest blocks are kept, and a reader that
// goes from one block to the next has several more fetched ahead of it.
import { InputError } from "@greedi/core";
import { openS3, parseS3Url, type S3Client, S3Error, type S3Object } from "@greedi/s3";
import { LRUCache } from "lru-cache";
import { printable, refusal } from "../base/messages.ts";
import type { Handle } from "./handle.ts";
import { type Found, isVisible, orderedParts } from "./parts.ts";

const BLOCK_BYTES = 2 ** 20;
const BLOCKS_AHEAD = 8;
const BLOCKS_KEPT = 64;

const blocks = new LRUCache<string, Promise<Buffer>>({ max: BLOCKS_KEPT });

/** The object at a URL or, if there is none, the parts under it as under a folder. */
export async function findObjects(url: string): Promise<Found[]> {
  const client = await openS3();
  const objects = await objectsAt(client, url).catch(refuse);
  return objects.map((object) => ({
    name: object.url,
    size: object.size,
    ref: { name: object.url, location: object.url, size: object.size, version: object.etag },
    open: async () => objectHandle(client, object),
  }));
}

async function objectsAt(client: S3Client, url: string): Promise<S3Object[]> {
  const { bucket, key } = parseS3Url(url);
  const isFolder = key === "" || key.endsWith("/");
  let denial: S3Error | undefined;
  try {
    const object = isFolder ? undefined : await client.stat(url);
    if (object) return [object];
  } catch (error) {
    // A policy that allows only the keys under a prefix denies the prefix's own name.
    if (!(error instanceof S3Error && error.failure === "refused")) throw error;
    denial = error;
  }
  const prefix = `s3://${bucket}/${key}${isFolder ? "" : "/"}`;
  const listed = await client.list(prefix);
  const byName = new Map(listed.map((object) => [object.url.slice(prefix.length), object]));
  // Consoles stand for a folder by an empty object whose key ends in a slash.
  const names = [...byName.keys()].filter((name) => /[^/]$/.test(name) && isVisible(name));
  if (names.length === 0)
    throw denial ?? refusal(url, "there is no such object, and no folder of that name holds any");
  return orderedParts(names).flatMap((name) => byName.get(name) ?? []);
}

/** Every read is of the object as it was listed: one that has been replaced since is refused. */
export function objectHandle(client: S3Client, { url, size, etag }: S3Object): Handle {
  const keyOf = (block: number): string => `${etag} ${block} ${url}`;

  function fetchBlock(block: number): Promise<Buffer> {
    const kept = blocks.get(keyOf(block));
    if (kept) return kept;
    const start = block * BLOCK_BYTES;
    const fetched = client.read(url, start, Math.min(BLOCK_BYTES, size - start), etag);
    blocks.set(keyOf(block), fetched);
    fetched.catch(() => blocks.delete(keyOf(block)));
    return fetched;
  }

  return {
    size,
    async read(bytes, position) {
      if (position >= size) return 0;
      const block = Math.floor(position / BLOCK_BYTES);
      const wanted = fetchBlock(block);
      if (blocks.has(keyOf(block - 1))) {
        const last = Math.min(block + BLOCKS_AHEAD, Math.floor((size - 1) / BLOCK_BYTES));
        for (let next = block + 1; next <= last; next++) void fetchBlock(next);
      }
      return (await wanted.catch(refuse)).copy(bytes, 0, position % BLOCK_BYTES);
    },
    close() {},
  };
}

/** A store that is unavailable is no fault of the input's. */
function refuse(error: unknown): never {
  const isInputFault = error instanceof S3Error && error.failure !== "unavailable";
  throw isInputFault ? new InputError(printable(error.message)) : error;
}
