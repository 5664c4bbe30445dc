import type { ReadContext } from "../base/context.ts";
import { refusal } from "../base/messages.ts";
import { Items } from "../items/items.ts";
import { Extras } from "./cells.ts";
import { setCollector, VectorCollector } from "./collectors.ts";
import { type Layout, layoutOf } from "./layout.ts";
import { longReader } from "./long.ts";
import { columnLabel, flagValue } from "./names.ts";
import type { Reader } from "./reader.ts";
import { type Cursor, columnName, type Table } from "./table.ts";

export { MISSING_HINT } from "./collectors.ts";

/** Ids and labels take memory that narrow rows do not account for. */
const MOST_ROWS = 65_536;

export async function tableReader(stored: Table, context: ReadContext): Promise<Reader> {
  if (context.options.long) return longReader(stored, context.options.long, context);
  const layout = await layoutOf(stored, context);
  const { table } = layout;
  const items = new Items(table.name);
  const dimensions = layout.features.flatMap(({ column, vector }) =>
    vector ? [] : [table.names[column]],
  );
  const isScalars = dimensions.length === layout.features.length;
  return {
    // A path into a cell is written out as a column only if it gives the ids.
    table: (layout.id ?? 0) < stored.names.length ? stored : table,
    isOneVector: layout.features.length === 1,
    idColumn: layout.id === undefined ? undefined : columnName(table, layout.id),
    timeColumn: layout.timeKey === undefined ? undefined : table.names[layout.timeKey],
    featureColumns: layout.features.map(({ column }) => table.names[column]),
    itemName:
      layout.kind === "sets"
        ? (item) => items.name(item)
        : isScalars
          ? (item) => dimensions[item]
          : undefined,
    ranges: table.ranges,
    items: layout.kind === "sets" ? items : undefined,
    async *batches(range) {
      const extras = new Extras(table, layout.id, context.columns, layout.requested);
      const rows =
        layout.kind === "sets"
          ? setCollector(table, layout, items)
          : new VectorCollector(table, layout, context, range);
      const wanted = [
        ...layout.features.map(({ column }) => column),
        ...extras.columns,
        ...layout.empty.keys(),
      ];
      const fill = (cursor: Cursor): boolean => {
        while (cursor.next()) {
          rows.add(cursor);
          extras.add(cursor);
          if (layout.empty.size > 0) checkStillEmpty(table, layout, cursor);
          if (rows.count === MOST_ROWS || rows.isFull()) return true;
        }
        return false;
      };
      for await (const cursor of table.cursors(wanted, range)) {
        while (fill(cursor)) yield { rows: rows.take(), ...extras.take() };
      }
      if (rows.count > 0) yield { rows: rows.take(), ...extras.take() };
    },
  };
}

/** A column of numbers is not dropped for starting with a long gap. */
function checkStillEmpty(table: Table, { empty }: Layout, row: Cursor): void {
  for (const [column, place] of empty) {
    if (Number.isNaN(row.number(column))) continue;
    const hint =
      `--exclude-columns ${flagValue(table, column)} leaves it out; ` +
      "to keep it, use --columns with --missing";
    throw refusal(
      `${place}, ${columnLabel(table, column)}`,
      `the value is missing, but later rows have one (${hint})`,
    );
  }
}
