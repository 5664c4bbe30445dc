import type { Dataset, ElementList } from "@greedi/core";
import type { Splittable } from "@greedi/formats/ranges";
import type { JobOptions } from "./options.ts";
import type { Progress } from "./result.ts";

/**
 * Options are trusted to have the right types and ranges. Whether they suit each other and the data
 * is checked here.
 */
export interface JobInput {
  dataset: Dataset & Partial<Splittable>;
  /** The rows to represent, when they are not the input's own. */
  represent?: Dataset & Partial<Splittable>;
  /** More initial elements than those of the options, from lists that may go by id. */
  initialLists?: ElementList[];
  options: JobOptions;
  /** About how much of a file one task reads. Tests lower it, and the picks do not depend on it. */
  rangeBytes?: number;
}

export interface JobHooks {
  /** Aborting it rejects the call with its reason. */
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
  /**
   * Called with each thing to know about how the input was read. Those about the answer are in its
   * `notices`.
   */
  onNotice?: (message: string) => void;
  /** Called with each doubt about the input as it arises. The result's `warnings` has them all. */
  onWarning?: (message: string) => void;
}
