import { sum } from "@greedi/core";
import { piecesOf } from "../blobs.ts";
import { type JobSpec, represented, type StoredParts } from "../spec.ts";
import type { Task } from "../tasks/run.ts";

/** Blobs that a task asks for at once, and about how large they are together. */
export interface Input {
  names: string[];
  bytes: number;
}

const bytesPerRow = new WeakMap<StoredParts, number>();

function inputOf(stored: StoredParts, part: number): Input {
  const rowBytes = bytesPerRow.get(stored) ?? stored.bytes / Math.max(1, sum(stored.sizes));
  bytesPerRow.set(stored, rowBytes);
  return { names: piecesOf(stored, part), bytes: rowBytes * stored.sizes[part] };
}

/**
 * The rows that a task will read, in order, so that a worker can fetch them ahead. It is a hint: a
 * task may read other blobs too, and a wrong hint only costs a fetch.
 */
export function inputsOf(spec: JobSpec, { work }: Task): Input[] {
  const { shard, parts } = (work ?? {}) as { shard?: number; parts?: number[] };
  if (shard !== undefined) return [inputOf(spec.input, shard)];
  return Array.isArray(parts) ? parts.map((part) => inputOf(represented(spec), part)) : [];
}
