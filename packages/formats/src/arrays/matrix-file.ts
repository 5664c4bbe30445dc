// Reads any rows of a .npy or .fvecs file without a look at those before them.
import { readSync } from "node:fs";
import type { DenseRows } from "@greedi/core";
import { explained, refusal } from "../base/messages.ts";
import type { MatrixFile } from "../base/ranges.ts";
import { type Access, reopen, requireUnchanged } from "../io/access.ts";
import type { Handle } from "../io/handle.ts";
import { asNumbers, dtypeOf } from "./dtype.ts";

/** Small enough to stay in the processor's cache while it is looked at. */
const CHUNK_BYTES = 2 ** 19;
const WIDTH_BYTES = 4;

/** Where a row's values start within it, and their size. */
export function valueBytes({ rowBytes, hasWidths }: MatrixFile): { skip: number; length: number } {
  const skip = hasWidths ? WIDTH_BYTES : 0;
  return { skip, length: rowBytes - skip };
}

/** Rows from their values, back to back. The bytes must be aligned, and may be overwritten. */
export function decodeRows({ file, type, width }: MatrixFile, bytes: Buffer): DenseRows {
  const values = asNumbers(dtypeOf(type, file.name).decode(bytes) as Float64Array);
  return { kind: "dense", count: values.length / width, width, values };
}

/**
 * The rows from `start` up to `end`, a few at a time. Each batch is written over the one before,
 * since fresh memory is slow to touch, unless `allocate` gives room for each.
 */
export async function* matrixRows(
  matrix: MatrixFile,
  { start, end }: { start: number; end: number },
  access: Access,
  allocate?: (length: number) => Uint8Array,
): AsyncGenerator<DenseRows> {
  const { file, offset, rowBytes } = matrix;
  const step = Math.min(end - start, Math.ceil(CHUNK_BYTES / rowBytes));
  const reused = allocate ? undefined : Buffer.allocUnsafeSlow(step * rowBytes);
  const handle = await reopen(file, access);
  try {
    for (let first = start; first < end; first += step) {
      const length = Math.min(step, end - first) * rowBytes;
      const room = reused ?? (allocate?.(length) as Uint8Array);
      const bytes = Buffer.from(room.buffer, room.byteOffset, length);
      await fill(bytes, handle, offset + first * rowBytes, file.name);
      yield decodeRows(matrix, matrix.hasWidths ? withoutWidths(bytes, matrix) : bytes);
    }
    if (handle.fd !== undefined) requireUnchanged(file, handle.fd);
  } finally {
    handle.close();
  }
}

async function fill(bytes: Buffer, handle: Handle, position: number, name: string): Promise<void> {
  for (let filled = 0; filled < bytes.length; ) {
    const rest = bytes.subarray(filled);
    let read: number;
    try {
      // When every core has a task, handing the read to another thread only costs time.
      read =
        handle.fd === undefined
          ? await handle.read(rest, position + filled)
          : readSync(handle.fd, rest, 0, rest.length, position + filled);
    } catch (error) {
      throw explained(error, name, "cannot be read");
    }
    if (read === 0) throw refusal(name, "the file changed while it was in use");
    filled += read;
  }
}

/** Moves the rows' values together, over the widths before them. */
function withoutWidths(bytes: Buffer, { file, width, rowBytes }: MatrixFile): Buffer {
  let size = 0;
  for (let row = 0; row < bytes.length; row += rowBytes) {
    if (bytes.readInt32LE(row) !== width) throw refusal(file.name, "its rows differ in width");
    bytes.copyWithin(size, row + WIDTH_BYTES, row + rowBytes);
    size += rowBytes - WIDTH_BYTES;
  }
  return bytes.subarray(0, size);
}
