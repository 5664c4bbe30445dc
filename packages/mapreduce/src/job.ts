import type { Dataset } from "@greedi/core";
import type { JobOptions } from "./options.ts";
import type { Progress } from "./result.ts";

/** Options are trusted to have the right types and ranges. Whether they suit each other and the data is checked here. */
export interface JobInput {
  dataset: Dataset;
  /** The rows to represent, when they are not the input's own. */
  represent?: Dataset;
  options: JobOptions;
}

export interface JobHooks {
  /** Aborting it rejects the call with its reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /** Called with each thing to know about how the input was read. Those about the answer are in its `notices`. */
  onNotice?: (message: string) => void;
  /** Called with each doubt about the input as it arises. The result's `warnings` has them all. */
  onWarning?: (message: string) => void;
}
