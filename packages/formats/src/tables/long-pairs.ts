import { keepsZeros, type ReadContext } from "../base/context.ts";
import { quoted } from "../base/messages.ts";
import { Entries } from "../items/entries.ts";
import { Items } from "../items/items.ts";
import { type Marks, PROBABLY_POINT } from "../text/numbers.ts";
import { cellRefusal, requireNumber } from "./cells.ts";
import type { Cursor, Table } from "./table.ts";
import { isMissing, numberOf, textOf } from "./values.ts";

/** The part that each column of a long table plays. */
export interface LongColumns {
  element: number;
  item: number;
  value?: number;
  id: number;
  requested: number[];
}

/** Gathers the lines of a long table. */
export class Pairs {
  readonly table: Table;
  readonly elements: Items;
  readonly items: Items;
  readonly entries: Entries;
  /** The columns that have one value for each element so far, with those values. */
  readonly details = new Map<number, unknown[]>();
  /** The other columns, apart from the item and the value. */
  readonly varying: number[] = [];
  /** The number of pairs whose distance is missing or infinite. */
  unreachable = 0;
  /** Whether any line pairs a name with itself. */
  hasSelfPairs = false;
  marks: Marks = PROBABLY_POINT;
  private readonly columns: LongColumns;
  private readonly needed: number[];
  private readonly context: ReadContext;

  constructor(table: Table, columns: LongColumns, context: ReadContext) {
    this.table = table;
    this.columns = columns;
    this.context = context;
    this.elements = new Items(table.name);
    this.items = new Items(table.name);
    this.entries = new Entries(columns.value !== undefined);
    this.needed = [columns.id, ...columns.requested];
    for (const column of table.names.keys()) {
      const isPair = column === columns.item || column === columns.value;
      if (!isPair || this.needed.includes(column)) this.details.set(column, []);
    }
  }

  add(row: Cursor): void {
    const { table, columns } = this;
    const name = textOf(row.value(columns.element)).trim();
    if (name === "") throw cellRefusal(table, row, columns.element, "the element is missing");
    const element = this.elements.ofName(name);
    this.marks = row.marks;
    this.addDetails(row, element);

    // A join or an exploded empty list leaves such a line for an element that has no items.
    const itemName = textOf(row.value(columns.item)).trim();
    if (itemName === "") return;
    const item = this.items.ofName(itemName);
    this.hasSelfPairs ||= itemName === name;
    const value = columns.value === undefined ? 1 : this.valueIn(row, columns.value);
    if (value !== undefined) this.entries.add(element, item, value);
  }

  /** Undefined for a pair that is as good as absent. */
  private valueIn(row: Cursor, column: number): number | undefined {
    const number = row.number(column);
    if (Number.isFinite(number)) return number;
    const isGap = isMissing(row.value(column));
    if (isGap && this.context.options.missing === "zero") return 0;
    // Routing tools write these where there is no route.
    if (keepsZeros(this.context) && (isGap || number === Infinity)) {
      this.unreachable++;
      return undefined;
    }
    return requireNumber(this.table, row, column, "number");
  }

  /** A detail may be given on only one of the element's lines. */
  private addDetails(row: Cursor, element: number): void {
    for (const [column, values] of this.details) {
      const value = row.value(column);
      const earlier = values[element];
      if (earlier === undefined || earlier === null || earlier === "") values[element] = value;
      else if (column !== this.columns.element && !agrees(earlier, value, row.marks)) {
        if (this.needed.includes(column)) {
          const [name, here, above] = [this.elements.name(element), value, earlier].map((cell) =>
            quoted(textOf(cell)),
          );
          const cause = `${name} has ${here} here and ${above} above, but needs one value`;
          throw cellRefusal(this.table, row, column, cause);
        }
        this.details.delete(column);
        this.varying.push(column);
      }
    }
  }
}

function agrees(earlier: unknown, value: unknown, marks: Marks): boolean {
  if (value === earlier) return true;
  const text = textOf(value).trim();
  if (text === "" || text === textOf(earlier).trim()) return true;
  // 2.50 is 2.5, but 07 is not 7.
  return /[.,]/.test(text + textOf(earlier)) && numberOf(value, marks) === numberOf(earlier, marks);
}
