/**
 * Workers can read a job's input where it lies, on behalf of its submitter. The job is still being
 * uploaded meanwhile, so it has no spec and no rounds, and it expires if the submitter dies.
 *
 * The submitter puts reading tasks on a queue of their own. A worker adds a task's blobs to the
 * upload, and appends its reply to a list. That list exists only while the submitter waits for it,
 * which is how a worker knows a task that is no longer wanted.
 */
import { decodeBlob, encodeBlob, type ReadingTask } from "@greedi/mapreduce";
import type { Keys } from "../state/keys.ts";

export const READING_QUEUE = "readers";

/** What an entry of that queue holds. */
export interface ReadingTicket {
  formatVersion: number;
  id: string;
  /** Counts the rounds of one submission. */
  round: number;
  position: number;
  /** A blob, in base64. */
  task: string;
}

export interface Success {
  position: number;
  summary: unknown;
  /** How many blobs the task stored, and in which packs. */
  blobs: number;
  packs: string[];
}

export interface Failure {
  position: number;
  cause: string;
  /** Whether trying again would not help. */
  isFinal: boolean;
}

export type Reply = Success | Failure;

export function repliesKey(keys: Keys, { id, round }: Pick<ReadingTicket, "id" | "round">): string {
  return `${keys.record(id)}:replies:${round}`;
}

export function toBuffer(value: ReadingTask | Reply): Buffer {
  const { buffer, byteOffset, length } = encodeBlob(value);
  return Buffer.from(buffer, byteOffset, length);
}

/** It is copied, so that its typed arrays are no views of a buffer that others use. */
export function fromBuffer<T extends ReadingTask | Reply>(bytes: Buffer): T {
  return decodeBlob<T>(new Uint8Array(bytes));
}
