import type { Batch } from "@greedi/core";
import type { InputRange, MatrixFile, RangeReading, RangeSource } from "../base/ranges.ts";
import type { Items } from "../items/items.ts";
import type { ColumnType } from "./column-type.ts";
import type { Table } from "./table.ts";

/** An input whose layout is known. */
export interface Reader {
  /** With the `missing` option, a missing feature is NaN. */
  batches(range?: RangeReading): AsyncIterable<Batch>;
  /** Cuts the input into ranges of about this many bytes, if it can be cut. */
  ranges?(bytes?: number): Promise<InputRange[] | undefined>;
  /** How tasks open the input, if they can. */
  source?: RangeSource;
  /** The input's files, if it is nothing but matrices. */
  matrices?: MatrixFile[];
  /** What numbers the items of its sets, if it has ranges. */
  items?: Items;
  /** The rows as the user wrote them, where they hold more than the batches do. */
  table?: Table;
  /** What an output calls the column of the elements' ids, if they have ids. */
  idColumn?: string;
  /** A column of times that do not repeat, on which attributes can be joined for lack of ids. */
  timeColumn?: string;
  /** The names of the table's columns that are features. */
  featureColumns?: string[];
  /** The type in which the file stores vectors that have no columns. */
  valueType?: ColumnType;
  /**
   * What the file calls an item or a dimension of the batches read so far. By default, its 1-based
   * position.
   */
  itemName?(item: number): string;
  /** The features are the numbers of one list in each row, and so share a scale. */
  isOneVector?: boolean;
}

export function itemNameOf(reader: Reader, item: number): string {
  return reader.itemName?.(item) ?? String(item + 1);
}
