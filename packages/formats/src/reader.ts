import type { Batch, ColumnRequest } from "@greedi/core";
import type { ReadOptions } from "./options.ts";
import type { Table } from "./tables/table.ts";

/** What one reading of an input is for. */
export interface ReadContext {
  options: ReadOptions;
  /** The columns wanted from the input itself. */
  columns: ColumnRequest[];
  prefer?: "sets" | "vectors";
  /** The features are a latitude and a longitude, in that order. */
  places?: boolean;
  /** Says what was done. */
  notice(message: string): void;
  /** Says that a guess could change the answer, and names the flag that settles it. */
  warn(message: string): void;
}

/** An input whose layout is known. */
export interface Reader {
  /** With the `missing` option, a missing feature is NaN. */
  batches(): AsyncIterable<Batch>;
  /** The rows as the user wrote them, where they hold more than the batches do. */
  table?: Table;
  /** What the file calls an item or a dimension of the batches read so far. By default, its 1-based position. */
  itemName?(item: number): string;
}

export function itemNameOf(reader: Reader, item: number): string {
  return reader.itemName?.(item) ?? String(item + 1);
}

/** The reading of a file that comes beside the input, and so shares no option but the encoding. */
export function sideContext({
  options,
  notice,
  warn,
}: Pick<ReadContext, "options" | "notice" | "warn">): ReadContext {
  return { options: { encoding: options.encoding }, columns: [], notice, warn };
}
