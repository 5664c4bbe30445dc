import { counted, quoted, refusal } from "../base/messages.ts";
import { nameOf } from "../io/file.ts";
import { findColumn } from "./names.ts";
import type { Cursor, Table } from "./table.ts";

/** Several files as one table, with the first one's columns. The others may have them in another order. */
export function concatTables(all: Table[]): Table {
  const tables = all.filter(({ names }) => names.length > 0);
  if (tables.length <= 1) return tables[0] ?? all[0];
  const [first] = tables;
  const orders = tables.map((table) => columnOrder(first, table));
  return {
    ...first,
    name: nameOf(tables),
    async *cursors(wanted) {
      for (const [i, table] of tables.entries()) {
        const order = orders[i];
        const isSame = order.every((column, position) => column === position);
        for await (const cursor of table.cursors(wanted?.map((column) => order[column]))) {
          yield isSame ? cursor : reordered(cursor, order);
        }
      }
    },
  };
}

function columnOrder(first: Table, table: Table): number[] {
  const width = first.names.length;
  if (table.names.length !== width) {
    throw refusal(
      table.name,
      `it has ${counted(table.names.length, "column")}, but ${first.name} has ${width}`,
    );
  }
  return first.names.map((name, position) => {
    // The parts of a split file have no header after the first.
    if (!first.named || !table.named || table.names[position] === name) return position;
    const column = findColumn(table, name);
    if (column === undefined)
      throw refusal(table.name, `it lacks the column ${quoted(name)} of ${first.name}`);
    return column;
  });
}

function reordered(cursor: Cursor, order: number[]): Cursor {
  return {
    marks: cursor.marks,
    next: () => cursor.next(),
    value: (column) => cursor.value(order[column]),
    number: (column) => cursor.number(order[column]),
    place: () => cursor.place(),
  };
}
