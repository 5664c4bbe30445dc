import { LIMITS } from "../base/limits.ts";
import { explained, refusal } from "../base/messages.ts";
import type { FileRef } from "../base/ranges.ts";
import { type Handle, type LocalHandle, readChunks, spool } from "./handle.ts";
import { unzstd } from "./zstd.ts";

const CHUNK_BYTES = 2 ** 20;

/**
 * Bytes that can be read any number of times: a file, standard input, or what a compressed file
 * holds.
 */
export interface InputFile {
  name: string;
  /** Unknown for compressed data. */
  size?: number;
  /** How another process finds it, if it is all of a stored file. */
  ref?: FileRef;
  /**
   * Chunks of exactly `size` bytes but for the last, each in memory of its own. Only a file with a
   * `ref` can be given an `end`.
   */
  chunks(start?: number, size?: number, end?: number): AsyncGenerator<Buffer>;
  /** For random access, which compressed data gets from a temporary copy. */
  open(): Promise<Handle>;
  /** Tells the progress display how much of the file has been read, from 0 to 1. */
  report(fraction: number): void;
}

/** The part of a file from `offset` on. */
export function storedFile(
  file: Omit<InputFile, "chunks"> & { size: number },
  offset = 0,
): InputFile {
  return {
    ...file,
    ref: undefined,
    async *chunks(start = 0, size = CHUNK_BYTES, end = file.size) {
      const handle = await file.open();
      try {
        let position = start;
        for await (const chunk of readChunks(handle, offset + start, offset + end, size)) {
          position += chunk.length;
          file.report(position / file.size);
          yield chunk;
        }
      } catch (error) {
        throw explained(error, file.name, "cannot be read");
      } finally {
        handle.close();
      }
    },
  };
}

/** For a reader that needs a file descriptor. A remote file is copied to this machine first. */
export async function openLocally(file: InputFile): Promise<LocalHandle> {
  const handle = await file.open();
  if (handle.fd !== undefined) return handle as LocalHandle;
  handle.close();
  return spool(file.name, file.chunks());
}

type Method = "gzip" | "deflate" | "zstd";

export function inflatedFile(file: InputFile, method: Method): InputFile {
  let copy: Promise<Handle> | undefined;
  return {
    name: file.name,
    report: file.report,
    chunks: (start = 0, size = CHUNK_BYTES) => rechunk(inflate(file, method), start, size),
    open: () => (copy ??= spool(file.name, inflate(file, method))),
  };
}

/** Each piece of decompressed data, with the number of compressed bytes that were read so far. */
async function* decompressed(file: InputFile, method: Method): AsyncGenerator<[Buffer, number]> {
  if (method === "zstd") return yield* unzstd(file.chunks());
  const [zlib, { pipeline }] = await Promise.all([import("node:zlib"), import("node:stream")]);
  const stream = (method === "gzip" ? zlib.createGunzip : zlib.createInflateRaw)({
    chunkSize: CHUNK_BYTES,
  });
  pipeline(file.chunks(), stream, () => {});
  for await (const chunk of stream) yield [chunk, stream.bytesWritten];
}

async function* inflate(file: InputFile, method: Method): AsyncGenerator<Buffer> {
  let expanded = 0;
  // Suspect data waits here unparsed, which makes its refusal as quick as its decompression.
  const held: Buffer[] = [];
  let isArray: boolean | undefined;
  try {
    for await (const [chunk, read] of decompressed(file, method)) {
      expanded += chunk.length;
      held.push(chunk);
      // An array declares its size and is read as a stream, and a one-hot array is nearly all
      // zeros.
      isArray ??= chunk.toString("latin1", 0, 6) === "\x93NUMPY";
      if (isArray || expanded <= LIMITS.expansion * read) yield* held.splice(0);
      else if (expanded > LIMITS.expandedBytes) {
        const cause = `it expands more than ${LIMITS.expansion} times, which is the limit`;
        throw refusal(file.name, `${cause}; if that is as it should be, decompress it first`);
      }
    }
    yield* held;
  } catch (error) {
    throw explained(error, file.name, "the compressed data is damaged or cut short");
  }
}

async function* rechunk(
  chunks: AsyncIterable<Buffer>,
  start: number,
  size: number,
): AsyncGenerator<Buffer> {
  let skip = start;
  let output = Buffer.allocUnsafeSlow(size);
  let filled = 0;
  for await (const chunk of chunks) {
    let position = Math.min(skip, chunk.length);
    skip -= position;
    while (position < chunk.length) {
      const copied = chunk.copy(output, filled, position);
      position += copied;
      filled += copied;
      if (filled < size) break;
      yield output;
      output = Buffer.allocUnsafeSlow(size);
      filled = 0;
    }
  }
  if (filled > 0) yield output.subarray(0, filled);
}

export async function firstBytes(file: InputFile, length: number): Promise<Buffer> {
  for await (const chunk of file.chunks(0, length)) return chunk;
  return Buffer.alloc(0);
}

/** In lower case, without the dot, and looking past `.gz` and `.zst`. */
export function extensionOf(name: string): string {
  return /\.(\w+)$/.exec(name.toLowerCase().replace(/\.(gz|gzip|zst|zstd)$/, ""))?.[1] ?? "";
}

export function nameOf(files: { name: string }[]): string {
  return files.length === 1 ? files[0].name : `${files[0].name} and ${files.length - 1} more`;
}
