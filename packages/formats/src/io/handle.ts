import { close, closeSync, openSync, read, unlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { explained } from "../base/messages.ts";

/** An open file that can be read at any position. */
export interface Handle {
  fd: number;
  size: number;
  close(): void;
}

const readAt = promisify(read);

/** Up to `length` bytes, in memory of their own, so that any typed array can view them. */
export async function readRange(handle: Handle, position: number, length: number): Promise<Buffer> {
  const bytes = Buffer.allocUnsafeSlow(Math.max(0, Math.min(length, handle.size - position)));
  let filled = 0;
  while (filled < bytes.length) {
    const wanted = Math.min(bytes.length - filled, 2 ** 30);
    const { bytesRead } = await readAt(handle.fd, bytes, filled, wanted, position + filled);
    if (bytesRead === 0) break;
    filled += bytesRead;
  }
  return bytes.subarray(0, filled);
}

/** Each chunk is read while the one before it is being parsed. */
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
  let next = chunkAt(start);
  try {
    for (let position = start; position < end; position += size) {
      const chunk = await next;
      next = chunkAt(position + size);
      yield chunk;
    }
  } finally {
    // The caller is about to close the file.
    await Promise.allSettled([next]);
  }
}

const spools = new FinalizationRegistry<number>((fd) => close(fd, () => {}));

/** Copies a stream to a temporary file. It is unlinked at once, so it goes with its handle or with the process. */
export async function spool(name: string, chunks: AsyncIterable<Buffer>): Promise<Handle> {
  let fd: number | undefined;
  try {
    const path = join(tmpdir(), `greedi-${crypto.randomUUID()}`);
    fd = openSync(path, "wx+", 0o600);
    unlinkSync(path);
    const handle: Handle = { fd, size: 0, close: () => {} };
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
