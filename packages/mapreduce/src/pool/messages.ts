import type { MessagePort } from "node:worker_threads";
import type { KernelModule, SharedWork } from "@greedi/kernels";
import type { JobSpec } from "../spec.ts";
import type { Task, TaskOutput } from "../tasks/run.ts";

/** Places in a thread's shared flags. */
export const HAS_REPLY = 0;
/** Set from when a task is posted until the thread starts it. */
export const IS_WANTED = 1;

/** A thread's first message. */
export interface ThreadData {
  module: KernelModule;
  plugins: string[];
  flags: Int32Array;
  /** Tasks are synchronous, so they wait on `HAS_REPLY` and then take their reply from here. */
  replies: MessagePort;
}

export type ToThread =
  | { kind: "run"; spec: JobSpec; task: Task }
  | { kind: "assist"; work: SharedWork }
  | { kind: "exit" };

export type Question =
  { kind: "get"; names: string[] } | { kind: "independent"; indices: number[] };

/** Without an answer, the task is to give up. */
export type Reply = { answer?: unknown };

export type FromThread =
  | Question
  | { kind: "recruit"; work: SharedWork }
  | { kind: "done"; output: TaskOutput }
  | { kind: "failed"; message: string; isPermanent: boolean };
