import { check } from "./check.ts";
import type { ReadingHost } from "./host.ts";
import { key } from "./key.ts";
import { countValues, measure, sparseFarthest, sparseSums, valueRange } from "./measure.ts";
import { parse, scan } from "./read.ts";
import { storeIds, take } from "./take.ts";

/**
 * The tasks that turn an input into a job's shards. They come before the job has a spec, and they
 * wait for files, so unlike its later tasks they are asynchronous.
 */
const TASKS = {
  scan,
  parse,
  check,
  measure,
  valueRange,
  countValues,
  sparseSums,
  sparseFarthest,
  key,
  storeIds,
  take,
};

export type ReadingKind = keyof typeof TASKS;
export type WorkOf<K extends ReadingKind> = Parameters<(typeof TASKS)[K]>[1];
export type SummaryOf<K extends ReadingKind> = Awaited<ReturnType<(typeof TASKS)[K]>>;

/** Its work and its summary may be whatever a blob can hold. Running it twice does no harm. */
export interface ReadingTask {
  id: string;
  kind: ReadingKind;
  work: unknown;
}

export function runReadingTask(host: ReadingHost, { kind, work }: ReadingTask): Promise<unknown> {
  host.memory.reset();
  return TASKS[kind](host, work as never);
}
