// The features of a table's rows, gathered into sets or vectors until they fill a batch.
import type { Rows } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { checkDimensions, rowsPerBatch } from "../base/limits.ts";
import { counted } from "../base/messages.ts";
import type { RangeReading, Tally } from "../base/ranges.ts";
import { SetBuilder } from "../items/builder.ts";
import type { Items } from "../items/items.ts";
import { isAmbiguous } from "../text/numbers.ts";
import { cellRefusal, numberFault } from "./cells.ts";
import type { Feature, Layout } from "./layout.ts";
import { flagValue } from "./names.ts";
import type { Cursor, Table } from "./table.ts";
import { isMissing, itemsOf, numberOf, textOf } from "./values.ts";

const LONGEST_LABEL = 40;
export const MISSING_HINT = "--missing zero or --missing mean fills it";

interface RowCollector {
  count: number;
  isFull(): boolean;
  add(row: Cursor): void;
  take(): Rows;
}

export function setCollector(table: Table, { features }: Layout, items: Items): RowCollector {
  const sets = new SetBuilder(items);
  // The same word means different things in two columns of categories.
  const prefixes = features.map(({ column, vector }) =>
    features.length > 1 && !vector ? `${table.names[column]}=` : "",
  );
  return {
    get count() {
      return sets.count;
    },
    isFull: () => sets.isFull(),
    add(row) {
      for (const [i, { column }] of features.entries()) {
        for (const item of itemsOf(row.value(column))) sets.add(items.ofName(prefixes[i] + item));
      }
      sets.endRow();
    },
    take: () => sets.take(),
  };
}

function isTotalLabel(cell: unknown): boolean {
  return typeof cell === "string" && cell.length <= LONGEST_LABEL && /total|^sum/i.test(cell);
}

export class VectorCollector implements RowCollector {
  count = 0;
  private values: Float64Array;
  private readonly width: number;
  private readonly table: Table;
  private readonly features: Layout["features"];
  private readonly context: ReadContext;
  private readonly range?: RangeReading;
  private readonly tally: Pick<Tally, "total">;
  /** A row of totals is labelled in its first cell. */
  private readonly hasLabels: boolean;

  constructor(table: Table, { features }: Layout, context: ReadContext, range?: RangeReading) {
    this.range = range;
    this.tally = range?.tally ?? { total: 0 };
    this.hasLabels = features.every(({ column }) => column !== 0);
    this.table = table;
    this.features = features;
    this.context = context;
    this.width = features.reduce((sum, { vector }) => sum + (vector?.width ?? 1), 0);
    checkDimensions(table.name, this.width);
    this.values = new Float64Array(this.width * rowsPerBatch(8 * this.width));
  }

  isFull(): boolean {
    return this.count * this.width === this.values.length;
  }

  add(row: Cursor): void {
    const { values, features } = this;
    let p = this.count++ * this.width;
    for (let i = 0; i < features.length; i++) {
      const { column, vector } = features[i];
      if (vector === undefined) {
        const number = row.number(column);
        values[p++] = Number.isFinite(number)
          ? number
          : this.gap(row, column, row.value(column), number, "");
      } else {
        this.addVector(row, column, vector, p);
        p += vector.width;
      }
    }
    if (this.hasLabels) this.doubtTotal(row, values[p - this.width]);
  }

  /**
   * A spreadsheet's row of totals lies far from all others, and so would be among the first picks.
   */
  private doubtTotal(row: Cursor, first: number): void {
    const isSum = Math.abs(first - this.tally.total) < 1e-3 * Math.abs(first);
    this.tally.total += first;
    // A task does not know the sum above its range, and its warning is only a doubt.
    if (!(isSum || this.range?.doubt) || !isTotalLabel(row.value(0))) return;
    this.context.warn(
      `${row.place()}: this looks like the total of the rows above, ` +
        "but counts as a row until it is deleted",
    );
  }

  take(): Rows {
    const { count, width } = this;
    this.count = 0;
    return { kind: "dense", count, width, values: this.values.slice(0, count * width) };
  }

  private addVector(
    row: Cursor,
    column: number,
    { width, of }: NonNullable<Feature["vector"]>,
    start: number,
  ): void {
    const cell = row.value(column);
    const list = of(cell);
    if (list?.length === width) {
      for (let i = 0; i < width; i++) {
        const number = numberOf(list[i], row.marks);
        this.values[start + i] = Number.isFinite(number)
          ? number
          : this.gap(row, column, list[i], number, `element ${i + 1}: `);
      }
    } else if (list ? list.length === 0 : isMissing(cell)) {
      this.values.fill(this.gap(row, column, undefined, NaN, ""), start, start + width);
    } else {
      const found = list
        ? `the vector has ${counted(list.length, "number")}`
        : "the cell is not a vector";
      const hint = list ? " (--objective coverage reads lists of whole numbers as sets)" : "";
      throw cellRefusal(
        this.table,
        row,
        column,
        `${found}, but the others have ${counted(width, "number")}${hint}`,
      );
    }
  }

  /** NaN for a missing value that will be filled in. Anything else is refused. */
  private gap(row: Cursor, column: number, value: unknown, number: number, within: string): number {
    if (this.context.options.missing && isMissing(value)) return NaN;
    const hints = isMissing(value) ? [MISSING_HINT] : [];
    // A distance that is filled in would make a pair with no route look near.
    if (this.context.metric === "distances" && (isMissing(value) || number === Infinity))
      hints[0] = "for a pair with no route, give a large distance or use --long";
    if (this.features.length > 1 && !isAmbiguous(textOf(value))) {
      hints.push(`--exclude-columns ${flagValue(this.table, column)} leaves the column out`);
    }
    throw cellRefusal(
      this.table,
      row,
      column,
      [within + numberFault(value, number), ...hints].join("; "),
    );
  }
}
