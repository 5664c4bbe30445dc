import type { Batch, ColumnRequest, InputError } from "@greedi/core";
import { quoted, refusal } from "../base/messages.ts";
import { isAmbiguous } from "../text/numbers.ts";
import { columnLabel } from "./names.ts";
import type { Cursor, Table } from "./table.ts";
import { isMissing, textOf } from "./values.ts";

export function cellRefusal(table: Table, row: Cursor, column: number, cause: string): InputError {
  return refusal(`${row.place()}, ${columnLabel(table, column)}`, cause);
}

/** Why a value is not a finite number. */
export function numberFault(value: unknown, number: number): string {
  const text = textOf(value).trim();
  if (isMissing(value))
    return text === "" ? "the value is missing" : `the value is missing (${text})`;
  if (!Number.isNaN(number)) return `${text} is not a finite number`;
  if (isAmbiguous(text))
    return `${text} could be a fraction or thousands; pass --decimal , or --decimal . to say which`;
  return `${quoted(text)} is not a number`;
}

export function requireNumber(
  table: Table,
  row: Cursor,
  column: number,
  type: "number" | "cost",
): number {
  const number = row.number(column);
  if (!Number.isFinite(number))
    throw cellRefusal(table, row, column, numberFault(row.value(column), number));
  if (type === "cost" && number < 0)
    throw cellRefusal(table, row, column, `${number} is negative, which is not allowed`);
  return number;
}

/** Gathers the ids and the requested columns of the rows of a batch. */
export class Extras {
  private ids: string[] = [];
  private values: (string | number)[][];
  private readonly table: Table;
  private readonly id: number | undefined;
  private readonly requests: (ColumnRequest & { column: number })[];

  constructor(table: Table, id: number | undefined, requests: ColumnRequest[], columns: number[]) {
    this.table = table;
    this.id = id;
    this.requests = requests.map((request, i) => ({ ...request, column: columns[i] }));
    this.values = requests.map(() => []);
  }

  get columns(): number[] {
    return [
      ...(this.id === undefined ? [] : [this.id]),
      ...this.requests.map(({ column }) => column),
    ];
  }

  add(row: Cursor): void {
    if (this.id !== undefined) this.ids.push(textOf(row.value(this.id)).trim());
    for (let i = 0; i < this.requests.length; i++) {
      const { column, type } = this.requests[i];
      this.values[i].push(
        type === "label"
          ? textOf(row.value(column)).trim().normalize()
          : requireNumber(this.table, row, column, type),
      );
    }
  }

  take(): Pick<Batch, "ids" | "columns"> {
    const { ids, values } = this;
    this.ids = [];
    this.values = values.map(() => []);
    const columns = this.requests.map(({ type }, i) =>
      type === "label" ? (values[i] as string[]) : Float64Array.from(values[i] as number[]),
    );
    return this.id === undefined ? { columns } : { ids, columns };
  }
}
