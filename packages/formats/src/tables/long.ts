/**
 * A long table has a line for each pair of an element and an item. An element's lines may lie
 * anywhere, so the pairs are held in memory and then sorted into one set or sparse row for each
 * element. Any other column that is the same on all of an element's lines describes that element:
 * it can hold a quota's groups or a cost, and it is written out with the picks.
 */
import { UsageError } from "@greedi/core";
import { askedColumns, keepsZeros, type ReadContext, readsMatrix } from "../base/context.ts";
import { counted, listed, quoted } from "../base/messages.ts";
import { doubtPairValues } from "../guesses/pairs.ts";
import type { Merge } from "../items/entries.ts";
import { Extras } from "./cells.ts";
import { withPaths } from "./derived.ts";
import { requireRows } from "./layout.ts";
import { type LongColumns, Pairs } from "./long-pairs.ts";
import { requireColumn, shortName } from "./names.ts";
import type { Reader } from "./reader.ts";
import { blockCursor, type Cursor, columnName, eachRow, type Table } from "./table.ts";

export async function longReader(
  stored: Table,
  names: string[],
  context: ReadContext,
): Promise<Reader> {
  await requireRows(stored);
  const table = withPaths(stored, askedColumns(context));
  const columns = longColumns(table, names, context);
  const pairs = new Pairs(table, columns, context);
  await eachRow(table, (row) => pairs.add(row));
  const { elements, entries } = pairs;
  const items = alignsItems(pairs, context) ? elements : pairs.items;
  context.notice(summary(table, columns, pairs));
  if (columns.value !== undefined) doubtPairValues(table.name, table.names[columns.value], context);
  if (items === elements && context.metric === "distances" && !pairs.hasSelfPairs) {
    context.warn(
      `${table.name}: no line pairs an element with itself, so no pick serves its own place; ` +
        "give --long a line with the distance 0 for each",
    );
  }
  if (pairs.unreachable > 0) {
    const count = counted(pairs.unreachable, "pair");
    context.notice(`${table.name}: left out ${count} with a missing or infinite distance`);
  }
  const repeats = new Repeats(context, (element, item) =>
    [elements.name(element), items.name(item)].map(quoted).join(" and "),
  );
  const sorted = () => entries.batches(elements.count, items.count, repeats.merge);
  const kept = [...table.names.keys()].filter(
    (column) => pairs.details.has(column) || column === columns.item || column === columns.value,
  );
  const lists = table.names.filter((_, at) => at === columns.item || at === columns.value);
  return {
    itemName: (item) => items.name(item),
    idColumn: columnName(table, columns.id),
    // One row for each element, in which the items and their values are lists.
    table: {
      ...table,
      names: kept.map((column) => table.names[column]),
      declared: new Map([...(table.declared ?? [])].filter(([name]) => !lists.includes(name))),
      async *cursors() {
        let start = 0;
        for (const { count, offsets, items: numbers, values } of sorted()) {
          const first = start;
          start += count;
          yield elementCursor(pairs, first, count, (row, position) => {
            const column = kept[position];
            const [from, to] = [offsets[row], offsets[row + 1]];
            if (column === columns.item)
              return Array.from(numbers.subarray(from, to), (item) => items.name(item));
            if (column === columns.value) return Array.from(values?.subarray(from, to) ?? []);
            return pairs.details.get(column)?.[first + row];
          });
        }
      },
    },
    async *batches() {
      const extras = new Extras(table, columns.id, context.columns, columns.requested);
      let start = 0;
      for (const rows of sorted()) {
        const first = start;
        start += rows.count;
        const detail = (row: number, column: number) => pairs.details.get(column)?.[first + row];
        const cursor = elementCursor(pairs, first, rows.count, detail);
        while (cursor.next()) extras.add(cursor);
        yield { rows, ...extras.take() };
      }
      repeats.report(table.name);
    },
  };
}

function longColumns(table: Table, names: string[], context: ReadContext): LongColumns {
  const { columns, excludeColumns, idColumn, missing } = context.options;
  if (columns || excludeColumns)
    throw new UsageError("--long names the columns itself: drop --columns and --exclude-columns");
  if (missing === "mean") throw new UsageError("--missing mean cannot be used with --long");
  if (names.length < 3 && readsMatrix(context))
    throw new UsageError(`--metric ${context.metric} needs --long ELEMENT,ITEM,VALUE`);
  const found = names.map((name) => requireColumn(table, name, "--long"));
  if (new Set(found).size < found.length) throw new UsageError("--long names one column twice");
  const [element, item] = found;
  return {
    element,
    item,
    value: found.at(2),
    id: idColumn === undefined ? element : requireColumn(table, idColumn, "--id-column"),
    requested: context.columns.map(({ name }) =>
      requireColumn(table, name, "a constraint or partition"),
    ),
  };
}

/**
 * In a matrix between the elements themselves, column i must stand for element i. Under
 * `distances` it takes every element to show that, since sites 1 to 9 may serve customers 1 to 5.
 */
function alignsItems({ elements, items, entries }: Pairs, context: ReadContext): boolean {
  if (context.metric !== "precomputed" && !(keepsZeros(context) && items.count === elements.count))
    return false;
  const numbers: number[] = [];
  for (let item = 0; item < items.count; item++) {
    const element = elements.find(items.name(item));
    if (element === undefined) return false;
    numbers.push(element);
  }
  entries.renumberColumns(numbers);
  return true;
}

function elementCursor(
  { table, elements, marks }: Pairs,
  first: number,
  count: number,
  cell: (row: number, column: number) => unknown,
): Cursor {
  const place = (row: number): string =>
    `${table.name}, element ${quoted(elements.name(first + row))}`;
  return blockCursor(count, cell, place, marks);
}

function summary(table: Table, { element, item, value }: LongColumns, pairs: Pairs): string {
  const name = (column: number): string => shortName(table, column);
  const parts = [
    `${table.name}: read as ${table.description}, a line for each pair`,
    `${counted(pairs.elements.count, "element")}: ${name(element)}`,
    `${counted(pairs.items.count, "item")}: ${name(item)}`,
  ];
  if (value !== undefined) parts.push(`values: ${name(value)}`);
  if (pairs.varying.length > 0)
    parts.push(`left out, for differing within an element: ${listed(pairs.varying.map(name))}`);
  return parts.join("; ");
}

/** A pair on several lines counts once: with its least distance, or else with its first value. */
class Repeats {
  private same?: string;
  private differing?: string;
  private readonly context: ReadContext;
  private readonly pairName: (element: number, item: number) => string;

  constructor(context: ReadContext, pairName: (element: number, item: number) => string) {
    this.context = context;
    this.pairName = pairName;
  }

  readonly merge: Merge = (earlier, later, element, item) => {
    if (earlier === later) this.same ??= this.pairName(element, item);
    else this.differing ??= `${this.pairName(element, item)} (${earlier} and ${later})`;
    return this.context.metric === "distances" ? Math.min(earlier, later) : earlier;
  };

  report(name: string): void {
    const { context, same, differing } = this;
    if (differing) {
      const kept = context.metric === "distances" ? "least" : "first";
      context.warn(
        `${name}: pairs repeat with differing values, such as ${differing}, and only the ${kept} ` +
          "counts; give --long one line for each pair, or no VALUE to read sets",
      );
    } else if (same) context.notice(`${name}: a repeated pair, such as ${same}, counts once`);
  }
}
