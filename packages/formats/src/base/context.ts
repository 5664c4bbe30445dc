import type { ColumnRequest, ReadRequest } from "@greedi/core";
import type { ReadOptions } from "./options.ts";

/** What one reading of an input is for. */
export interface ReadContext extends Pick<ReadRequest, "prefer" | "metric" | "normalize"> {
  options: ReadOptions;
  /** The columns wanted from the input itself. */
  columns: ColumnRequest[];
  /** The text files are sheets of workbooks, and messages must call them that. */
  isSheet?: boolean;
  /** Says what was done. */
  notice(message: string): void;
  /** Says that a guess could change the answer, and names the flag that settles it. */
  warn(message: string): void;
}

/** Every name or position by which the options and the job ask for a column. */
export function askedColumns({ options, columns: requested }: ReadContext): string[] {
  const { columns = [], excludeColumns = [], long = [], idColumn = [] } = options;
  return [columns, excludeColumns, long, idColumn, requested.map(({ name }) => name)].flat();
}

/** Whether the job takes each row for an element's similarities or distances to the columns. */
export function readsMatrix({ metric }: ReadContext): boolean {
  return metric === "precomputed" || metric === "distances";
}

/** In a sparse matrix a 0 is the same as no entry, unless it is a distance. */
export function keepsZeros({ metric }: ReadContext): boolean {
  return metric === "distances";
}

/** The reading of a file that comes beside the input, and so shares no option but the encoding. */
export function sideContext({
  options,
  notice,
  warn,
}: Pick<ReadContext, "options" | "notice" | "warn">): ReadContext {
  return { options: { encoding: options.encoding }, columns: [], notice, warn };
}
