import type { InputRange, RangeReading } from "../base/ranges.ts";
import { type Marks, PROBABLY_POINT } from "../text/numbers.ts";
import type { DeclaredColumn } from "./column-type.ts";
import { numberOf } from "./values.ts";

/** Steps through the rows that are in memory. It starts before the first. */
export interface Cursor {
  marks: Marks;
  next(): boolean;
  /** The cell as the file has it: text, a number, a list, an object, or nothing. */
  value(column: number): unknown;
  /** NaN if the cell is not a number. */
  number(column: number): number;
  /** The file and the line or row, for messages. */
  place(): string;
}

/** Rows of cells, whatever file they come from. */
export interface Table {
  name: string;
  /** How it is read, such as "CSV with a header". */
  description: string;
  /** Positions from 1, unless it is `named`. */
  names: string[];
  named: boolean;
  /** Every column is known to be a feature, as in a matrix. */
  isMatrix?: boolean;
  /** Its cells are text as it was typed, which may spell numbers or lists. */
  isText?: boolean;
  /** The columns whose types the file declares, by name. */
  declared?: Map<string, DeclaredColumn>;
  /** The notes that other tools keep with the file's schema. */
  metadata?: Map<string, string>;
  /** The features and the ids that the format itself fixes, unless the options name others. */
  defaults?: { columns?: string[]; idColumn?: string };
  /** The names of the columns that come from the names of folders. */
  partitions?: string[];
  /**
   * From the first row on every call. Only the `wanted` columns need be there. Each cursor must be
   * run to its end.
   */
  cursors(wanted?: number[], range?: RangeReading): AsyncIterable<Cursor>;
  /** Cuts it into ranges of about this many bytes. A table that has this must heed `range`. */
  ranges?(bytes?: number): Promise<InputRange[] | undefined>;
}

export function positionNames(width: number): string[] {
  return Array.from({ length: width }, (_, column) => String(column + 1));
}

/** What an output calls a column. */
export function columnName({ names, named }: Table, column: number): string {
  return named ? names[column] : `column_${names[column]}`;
}

/** A cursor over cells that are already values. */
export function blockCursor(
  count: number,
  cell: (row: number, column: number) => unknown,
  place: (row: number) => string,
  marks: Marks = PROBABLY_POINT,
): Cursor {
  let row = -1;
  return {
    marks,
    next: () => ++row < count,
    value: (column) => cell(row, column),
    number: (column) => numberOf(cell(row, column), marks),
    place: () => place(row),
  };
}

/** Rows of a file without lines are named by their index, as in results. */
export function rowPlace(name: string, index: number): string {
  return `${name}, row ${index + 1} (index ${index})`;
}

/** Visits rows in order, until `visit` returns false. */
export async function eachRow(
  table: Table,
  visit: (row: Cursor) => unknown,
  wanted?: number[],
): Promise<void> {
  for await (const cursor of table.cursors(wanted)) {
    while (cursor.next()) if (visit(cursor) === false) return;
  }
}
