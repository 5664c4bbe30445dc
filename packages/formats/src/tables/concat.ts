import { askedColumns, type ReadContext } from "../base/context.ts";
import { counted, quoted, refusal } from "../base/messages.ts";
import { rangesOfParts } from "../base/ranges.ts";
import { ownColumns } from "../guesses/column-rules.ts";
import { nameOf } from "../io/file.ts";
import { folded } from "../text/folded.ts";
import { sharedDeclarations } from "./column-type.ts";
import type { Cursor, Table } from "./table.ts";

/** For each column of the whole, its position in one part, which may lack it. */
type Order = (number | undefined)[];

/**
 * Several files as one table, with their columns matched by name. A column that the job cannot
 * need may be absent from some of them, and is empty there.
 */
export function concatTables(all: Table[], context: ReadContext): Table {
  const tables = all.filter(({ names }) => names.length > 0);
  if (tables.length <= 1) return tables[0] ?? all[0];
  const names = [...tables[0].names];
  const orders = tables.map((table) => addColumns(names, tables[0], table));
  checkAbsences(tables, names, orders, context);
  return {
    ...tables[0],
    name: nameOf(tables),
    declared: sharedDeclarations(tables.map(({ declared }) => declared)),
    names,
    ranges: (bytes) => rangesOfParts(tables, (table) => table.ranges?.(bytes)),
    async *cursors(wanted, range) {
      for (const i of range ? [range.part] : tables.keys()) {
        const order = orders[i];
        const isSame = names.every((_, column) => order[column] === column);
        const own = wanted?.flatMap((column) => order[column] ?? []);
        for await (const cursor of tables[i].cursors(own, range))
          yield isSame ? cursor : reordered(cursor, order);
      }
    },
  };
}

/** Adds the part's new columns to `names`. */
function addColumns(names: string[], first: Table, part: Table): Order {
  // The parts of a split file have no header after the first.
  if (!first.named || !part.named) {
    if (part.names.length === first.names.length) return [...part.names.keys()];
    const count = counted(part.names.length, "column");
    throw refusal(part.name, `it has ${count}, but ${first.name} has ${first.names.length}`);
  }
  const order: Order = [];
  const isFree = (column: number): boolean => order[column] === undefined;
  for (const [position, name] of part.names.entries()) {
    let column = names[position] === name && isFree(position) ? position : -1;
    for (const form of [String, folded]) {
      const wanted = form(name);
      if (column < 0) column = names.findIndex((other, at) => isFree(at) && form(other) === wanted);
    }
    order[column < 0 ? names.push(name) - 1 : column] = position;
  }
  return order;
}

function checkAbsences(
  tables: Table[],
  names: string[],
  orders: Order[],
  context: ReadContext,
): void {
  const { columns, long, excludeColumns = [] } = context.options;
  const excluded = excludeColumns.map(folded);
  const asked = askedColumns(context).map(folded);
  const own = ownColumns(names);
  // A position could mean any column.
  const areNamed = (columns ?? long)?.every(
    (name) => !/^[\d-]+$/.test(name) || names.includes(name),
  );
  for (const [column, name] of names.entries()) {
    const lacking = orders.findIndex((order) => order[column] === undefined);
    if (lacking < 0 || excluded.includes(folded(name))) continue;
    const isAsked = asked.includes(folded(name));
    if (!isAsked && (areNamed || own.includes(column))) continue;
    const having = tables[orders.findIndex((order) => order[column] !== undefined)];
    const hint = isAsked
      ? ""
      : "; files that share the columns named in --columns can differ in others";
    throw refusal(
      tables[lacking].name,
      `it lacks the column ${quoted(name)} of ${having.name}${hint}`,
    );
  }
}

function reordered(cursor: Cursor, order: Order): Cursor {
  return {
    marks: cursor.marks,
    next: () => cursor.next(),
    value: (column) => (order[column] === undefined ? undefined : cursor.value(order[column])),
    number: (column) => (order[column] === undefined ? NaN : cursor.number(order[column])),
    place: () => cursor.place(),
  };
}
