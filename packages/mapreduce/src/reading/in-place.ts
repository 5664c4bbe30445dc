/**
 * A shard is a random subset of the rows, so as a rule they are all copied into their shards'
 * blobs. A matrix file that fits in memory is spared that: its shards hold only indices, and a task
 * gathers their rows from the file, which the native module maps into memory. Where that module is
 * missing, each row takes a read of its own, which is ten times slower and gives the same rows.
 */
import { closeSync, readSync } from "node:fs";
import { totalmem } from "node:os";
import { type Elements, narrowed, union } from "@greedi/core";
import {
  type Access,
  decodeRows,
  openDescriptor,
  requireUnchanged,
  valueBytes,
} from "@greedi/formats/ranges";
import { canMapFiles, type FileMap, inHugePages, mapFile } from "@greedi/kernels";
import type { PlacedMatrix } from "../spec.ts";

/** The file must stay in the system's cache beside the tasks, or each row costs a seek. */
const SHARE_OF_MEMORY = 1 / 2;
const ALIGNMENT = 64;

/** The size of the largest input whose rows this machine can gather quickly. */
export function mappableBytes(): number {
  const memory = Math.min(totalmem(), process.constrainedMemory() || Infinity);
  return canMapFiles() ? SHARE_OF_MEMORY * memory : 0;
}

/** One thread's access to rows that were left in their files. */
export class RowGatherer {
  readonly #access: Access;
  /** A task's first rows go here, and the next task uses it again. */
  readonly #room: Uint8Array;
  #taken = 0;
  /** Mapping a file anew for each part would cost more than the gathering. */
  #maps = new Map<string, FileMap | undefined>();
  #earlierMaps = new Map<string, FileMap | undefined>();

  constructor(access: Access, room: Uint8Array) {
    this.#access = access;
    this.#room = room;
  }

  /** The rows gathered so far are no longer in use. */
  nextTask(): void {
    this.#taken = 0;
    if (this.#maps.size === 0) return;
    for (const map of this.#earlierMaps.values()) map?.close();
    this.#earlierMaps = this.#maps;
    this.#maps = new Map();
  }

  /** Runs `work`, after which the rows that it gathered are no longer valid. */
  scoped<T>(work: () => T): T {
    const taken = this.#taken;
    try {
      return work();
    } finally {
      this.#taken = taken;
    }
  }

  /** The elements with their rows, which are valid until `nextTask`. */
  withRows({ index, attributes }: Elements, matrices: PlacedMatrix[]): Elements {
    let end = 0;
    const parts = matrices.map((matrix): Elements => {
      const start = end;
      while (index[end] < matrix.start + matrix.count) end++;
      const own = index.subarray(start, end);
      return {
        index: own,
        rows: narrowed(decodeRows(matrix, this.#gather(matrix, own))),
        attributes: attributes.map((column) => column.subarray(start, end)),
      };
    });
    return union(parts);
  }

  #gather(matrix: PlacedMatrix, indices: Uint32Array): Buffer {
    const { file, offset, rowBytes, start } = matrix;
    const { skip, length } = valueBytes(matrix);
    const bytes = this.#allocate(indices.length * length);
    if (indices.length === 0) return bytes;
    const layout = { origin: offset + skip - start * rowBytes, stride: rowBytes, length };
    const fd = openDescriptor(file, this.#access);
    try {
      if (!this.#mapOf(matrix, fd)?.gather(layout, indices, bytes)) {
        for (const [row, index] of indices.entries())
          readSync(fd, bytes, row * length, length, layout.origin + index * rowBytes);
      }
      requireUnchanged(file, fd);
      return bytes;
    } finally {
      closeSync(fd);
    }
  }

  #mapOf({ file }: PlacedMatrix, fd: number): FileMap | undefined {
    const key = JSON.stringify(file);
    if (!this.#maps.has(key)) this.#maps.set(key, this.#earlierMaps.get(key) ?? mapFile(fd));
    this.#earlierMaps.delete(key);
    return this.#maps.get(key);
  }

  #allocate(length: number): Buffer {
    const start = this.#taken;
    if (start + length > this.#room.length) return inHugePages(Buffer.allocUnsafeSlow(length));
    this.#taken += Math.ceil(length / ALIGNMENT) * ALIGNMENT;
    return Buffer.from(this.#room.buffer, this.#room.byteOffset + start, length);
  }
}
