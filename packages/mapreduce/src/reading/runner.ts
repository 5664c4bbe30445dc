import type { FileRef } from "@greedi/formats/ranges";
import type { ReadingTask } from "./run.ts";

/** Where an input's reading tasks run, and where their blobs are. */
export interface ReadingRunner {
  /** The summaries, in the order of the tasks. To leave the loop early is to drop the rest. */
  run(tasks: ReadingTask[]): AsyncIterable<unknown>;
  read<T>(name: string): Promise<T>;
  /** Nothing may change the value afterwards. */
  write(name: string, value: unknown): Promise<void>;
  /** Whether the job's later tasks can open the files that these tasks can. */
  sharesFiles: boolean;
}

/** Gives a runner on a cluster's workers, if they can all read these files. */
export type FindWorkers = (files: FileRef[]) => Promise<ReadingRunner | undefined>;
