import type { ColumnType } from "../tables/column-type.ts";

/** Goes before the name of one of our columns when the input has a column of that name. */
export const OWN_PREFIX = "greedi_";

export interface Column {
  name: string;
  /** Missing where only the values tell. */
  type?: ColumnType;
}

/** Rows to write. */
export interface Records {
  columns: Column[];
  rows: unknown[][];
}

/** Rows to write that need not all be in memory. The columns' names differ from each other. */
export interface RecordStream {
  columns: Column[];
  blocks: Iterable<unknown[][]> | AsyncIterable<unknown[][]>;
  /** What the input's schema says about its columns, for a format that has room for it. */
  metadata?: Map<string, string>;
}

/** The same rows, with the columns of all the parts. */
export function sideBySide(...parts: Records[]): Records {
  return {
    columns: parts.flatMap(({ columns }) => columns),
    rows: parts[0].rows.map((_, row) => parts.flatMap(({ rows }) => rows[row])),
  };
}

export function withoutColumns({ columns, rows }: Records, dropped: number[]): Records {
  const isKept = (_: unknown, column: number): boolean => !dropped.includes(column);
  return { columns: columns.filter(isKept), rows: rows.map((row) => row.filter(isKept)) };
}
