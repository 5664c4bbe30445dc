import type { MessagePort } from "node:worker_threads";
import type { Access } from "@greedi/formats/ranges";
import type { KernelModule, SharedWork } from "@greedi/kernels";
import type { ReadingTask } from "../reading/run.ts";
import type { JobSpec } from "../spec.ts";
import type { NamedBlob } from "../store.ts";
import type { Task } from "../tasks/run.ts";

/** Places in a thread's shared flags. */
export const HAS_REPLY = 0;
/** Set from when a task is posted until the thread starts it. */
export const IS_WANTED = 1;

/** A thread's first message. */
export interface ThreadData {
  module: KernelModule;
  plugins: string[];
  access: Access;
  flags: Int32Array;
  /** Tasks are synchronous, so they wait on `HAS_REPLY` and then take their reply from here. */
  replies: MessagePort;
}

export type Order =
  { kind: "run"; spec: JobSpec; task: Task } | { kind: "read"; task: ReadingTask };

export type ToThread = Order | { kind: "assist"; work: SharedWork } | { kind: "exit" };

export type Question =
  | { kind: "get"; names: string[] }
  /** The blobs lie in the buffers, which the answer gives back. */
  | { kind: "put"; blobs: NamedBlob[]; buffers: ArrayBuffer[] }
  | { kind: "independent"; indices: number[] };

/** Without an answer, the task is to give up. */
export type Reply = { answer?: unknown };

export type FromThread =
  | Question
  | { kind: "recruit"; work: SharedWork }
  | { kind: "done"; output: unknown }
  | { kind: "failed"; message: string; failure: "permanent" | "passing" | "unreachable" };
