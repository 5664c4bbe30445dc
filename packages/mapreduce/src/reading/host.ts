import type { Access } from "@greedi/formats/ranges";
import type { Arena } from "@greedi/kernels";
import type { NamedBlob } from "../store.ts";
import type { ReusedMemory } from "./reused-memory.ts";

/** What a reading task needs from the thread that it runs on, which may be the main one. */
export interface ReadingHost {
  arena: Arena;
  access: Access;
  /** Memory that is valid until the task ends, or writes or puts a blob. */
  memory: ReusedMemory;
  /** A blob's value. Others may hold the same typed arrays: copy one before changing it. */
  read<T>(name: string): Promise<T>;
  /** Stores a value as a blob. Nothing may change it afterwards. */
  write(name: string, value: unknown): Promise<void>;
  /** Zeroed bytes in which to build a blob for the next `put`. */
  allocate(length: number): Uint8Array;
  put(blobs: NamedBlob[]): Promise<void>;
  /** Awaited between batches, so that the main thread gets to its signals and timers. */
  pause?(): Promise<void>;
}
