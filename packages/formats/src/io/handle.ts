import { close, closeSync, openSync, read, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { explained } from "../base/messages.ts";

/** An open file that can be read at any position. */
export interface Handle {
  /** Only a file on this machine has one. */
  fd?: number;
  size: number;
  /** Fills the start of `bytes`, or all of it, and says how much. Zero means the file's end. */
  read(bytes: Uint8Array, position: number): Promise<number>;
  close(): void;
}

export type LocalHandle = Required<Handle>;

const readAt = promisify(read);
const LONGEST_READ = 2 ** 30;

export function localHandle(fd: number, size: number, close: () => void): LocalHandle {
  return {
    fd,
    size,
    close,
    async read(bytes, position) {
      const length = Math.min(bytes.length, LONGEST_READ);
      return (await readAt(fd, bytes, 0, length, position)).bytesRead;
    },
  };
}

/** Up to `length` bytes, in memory of their own, so that any typed array can view them. */
export async function readRange(handle: Handle, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, handle.size - position)));
  let filled = 0;
  while (filled < bytes.length) {
    const bytesRead = await handle.read(bytes.subarray(filled), position + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

/**
 * Each chunk is read while the one before it is being parsed. A file's second chunk is not, since
 * detection wants only the first, and asks for it several times.
 */
export async function* readChunks(
  handle: Handle,
  start: number,
  end: number,
  size: number,
): AsyncGenerator<Buffer> {
  const chunkAt = (position: number): Promise<Buffer> => {
    const chunk = readRange(handle, position, Math.min(size, end - position));
    chunk.catch(() => {});
    return chunk;
  };
  let next: Promise<Buffer> | undefined;
  try {
    for (let position = start; position < end; position += size) {
      const chunk = await (next ?? chunkAt(position));
      if (position > 0) next = chunkAt(position + size);
      yield chunk;
    }
  } finally {
    // The caller is about to close the file.
    await Promise.allSettled([next]);
  }
}

const spools = new FinalizationRegistry<number>((fd) => close(fd, () => {}));

/**
 * Copies a stream to a temporary file. It is unlinked at once, so it goes with its handle or with
 * the process.
 */
export async function spool(name: string, chunks: AsyncIterable<Buffer>): Promise<LocalHandle> {
  let fd: number | undefined;
  try {
    const path = join(tmpdir(), `greedi-${crypto.randomUUID()}`);
    fd = openSync(path, "wx+", 0o600);
    unlinkSync(path);
    const handle = localHandle(fd, 0, () => {});
    for await (const chunk of chunks) {
      writeFileSync(fd, chunk);
      handle.size += chunk.length;
    }
    spools.register(handle, fd);
    return handle;
  } catch (error) {
    if (fd !== undefined) closeSync(fd);
    throw explained(error, name, `cannot be copied to ${tmpdir()}`);
  }
}
