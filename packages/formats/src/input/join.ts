// Attributes are joined to the input on a column of ids that both have. While the two files list
// the same ids in the same order they are only streamed side by side. This index of the attributes
// is built once they part.
import { LIMITS } from "../base/limits.ts";
import { figure, quoted, refusal } from "../base/messages.ts";
import { isIdName } from "../guesses/names.ts";
import { columnLabel, findColumn } from "../tables/names.ts";
import type { Reader } from "../tables/reader.ts";
import { blockCursor, type Cursor, eachRow, rowPlace, type Table } from "../tables/table.ts";
import { textOf } from "../tables/values.ts";
import { looseId } from "../text/ids.ts";
import type { Marks } from "../text/numbers.ts";

export interface Join {
  /** The column of ids in the attributes. */
  column: number;
  /** The input's column of those ids, if they are not the ids of its elements. */
  inputColumn?: string;
}

/**
 * The elements' own ids are tried first, then any column of both that is named like ids, and last
 * one of times.
 */
export function joinOf(reader: Reader, attributes: Table): Join | undefined {
  const { table, idColumn, timeColumn = [] } = reader;
  if (!attributes.named) return undefined;
  const columnOf = (name: string): number | undefined =>
    /^\d+$/.test(name) ? undefined : findColumn(attributes, name);
  // The nodes of a graph are ids that no column names.
  const ownNames = idColumn === undefined ? [] : table ? [idColumn] : [idColumn, "node"];
  const own = ownNames.map(columnOf).find((column) => column !== undefined);
  if (own !== undefined) return { column: own };
  for (const name of table?.named ? table.names.filter(isIdName).concat(timeColumn) : []) {
    const column = columnOf(name);
    if (column !== undefined) return { column, inputColumn: name };
  }
  return undefined;
}

export function idAt(row: Cursor, column: number): string {
  return textOf(row.value(column)).trim();
}

/** The rows of a table by their ids. Only the `wanted` columns are kept. */
export async function indexById(
  table: Table,
  idColumn: number,
  wanted: number[],
  inputName: string,
): Promise<(id: string) => { row: number; cursor: Cursor }> {
  const rowsById = new Map<string, number>();
  /** For an id whose rows disagree, the place of the second. */
  const conflicts = new Map<string, string>();
  const cells: unknown[][] = [];
  let marks: Marks | undefined;
  const visit = (cursor: Cursor): void => {
    const id = looseId(idAt(cursor, idColumn));
    const own = wanted.map((column) => cursor.value(column));
    const first = rowsById.get(id);
    if (first === undefined) rowsById.set(id, cells.length);
    else if (textOf(own) !== textOf(cells[first])) conflicts.set(id, cursor.place());
    marks = cursor.marks;
    if (cells.push(own) <= LIMITS.names) return;
    const limit = `more than ${figure(LIMITS.names)} rows cannot be joined by id`;
    throw refusal(table.name, `${limit}; put them in the order of ${inputName}`);
  };
  await eachRow(table, visit, [idColumn, ...wanted]);
  const label = columnLabel(table, idColumn);
  return (id) => {
    const row = rowsById.get(looseId(id));
    if (row === undefined) {
      const hint = "without that column, rows are matched by position";
      throw refusal(table.name, `${label} lacks ${quoted(id)}, which ${inputName} has (${hint})`);
    }
    const conflict = conflicts.get(looseId(id));
    if (conflict)
      throw refusal(`${conflict}, ${label}`, `${quoted(id)} has other attributes in a row above`);
    const cell = (_: number, column: number): unknown => cells[row][wanted.indexOf(column)];
    const cursor = blockCursor(1, cell, () => rowPlace(table.name, row), marks);
    cursor.next();
    return { row, cursor };
  };
}
