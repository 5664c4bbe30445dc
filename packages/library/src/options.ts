import type { ArrayData, ReadOptions } from "@greedi/formats";
import type { JobHooks, JobOptions } from "@greedi/mapreduce";

/**
 * A path (`-` is the standard input), several paths read as one input, or elements in memory. Vectors are arrays of
 * numbers, typed arrays, or `{ values, width }`. Sets are arrays of strings, `Set`s, or `{ sets }`.
 */
export type Input = string | string[] | ArrayData;

/** What to select, and how to read the input. */
export interface SubmitOptions
  extends JobOptions,
    Omit<ReadOptions, "attributes" | "itemWeights">,
    JobHooks {
  /** Pick from the input so as to represent these elements instead. Files are read with the same options. */
  represent?: Input;
  /** For elements in memory: their names. Files have `idColumn`. */
  ids?: string[];
  /** Columns for quotas, budgets and plugins: a table's path for files, and arrays by name for elements in memory. */
  attributes?: string | Record<string, ArrayLike<string | number>>;
  /** For `coverage`: a table's path for files, and weights by item for elements in memory. */
  itemWeights?: string | Record<string, number> | Map<string | number, number>;
}

/** The options of a job that runs in this process. */
export interface SelectOptions extends SubmitOptions {
  /** How many worker threads compute. Default: one for each core. It never changes the answer. */
  threads?: number;
}
