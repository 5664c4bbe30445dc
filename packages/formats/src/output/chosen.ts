import { type Rows, rowEnd } from "@greedi/core";
import { figure, refusal } from "../base/messages.ts";
import type { Reading, Source } from "../input/source.ts";
import { itemNameOf } from "../tables/reader.ts";
import { eachRow, type Table } from "../tables/table.ts";
import { textOf } from "../tables/values.ts";

/** Rows as the user wrote them, in the order asked for. */
export interface Records {
  names: string[];
  rows: unknown[][];
  /** Whether the rows are an input table's, and so hold their own ids. */
  isTable: boolean;
}

/** The input's own columns, or its vectors or sets, and then the attributes. */
export async function chosenRecords(
  source: Source,
  indices: number[],
  spreadVectors: boolean,
): Promise<Records> {
  const reading = await source.reopen();
  const { reader, attributes } = reading;
  const own = reader.table
    ? await tableRecords(reader.table, indices)
    : await elementRecords(source, reading, indices, spreadVectors);
  if (!attributes) return own;
  const more = await tableRecords(attributes, indices);
  return {
    ...own,
    names: [...own.names, ...more.names],
    rows: own.rows.map((row, i) => [...row, ...more.rows[i]]),
  };
}

/** The chosen rows' columns as text, for showing. */
export async function chosenRows(
  source: Source,
  indices: number[],
): Promise<{ names: string[]; rows: string[][] }> {
  const { names, rows } = await chosenRecords(source, indices, false);
  return { names, rows: rows.map((row) => row.map(textOf)) };
}

async function tableRecords(table: Table, indices: number[]): Promise<Records> {
  const wanted = new Set(indices);
  const found = new Map<number, unknown[]>();
  let index = 0;
  await eachRow(table, (row) => {
    // A typed array is a view of a whole block, which would stay in memory with it.
    const kept = (cell: unknown): unknown =>
      ArrayBuffer.isView(cell) ? Array.from(cell as Float64Array) : cell;
    if (wanted.has(index))
      found.set(
        index,
        table.names.map((_, column) => kept(row.value(column))),
      );
    index++;
    return found.size < wanted.size;
  });
  const names = table.named ? table.names : table.names.map((position) => `column_${position}`);
  return { names, rows: inOrder(table.name, found, indices, index), isTable: true };
}

async function elementRecords(
  source: Source,
  reading: Reading,
  indices: number[],
  spreadVectors: boolean,
): Promise<Records> {
  let names: string[] = [];
  const rows = await chosenElements(source, reading, indices, (batch, row) => {
    const [from, to] = [rowEnd(batch, row - 1), rowEnd(batch, row)];
    if (batch.kind === "dense") {
      const vector = Array.from(batch.values.subarray(from, to));
      if (names.length === 0)
        names = spreadVectors ? vector.map((_, i) => `column_${i + 1}`) : ["vector"];
      return spreadVectors ? vector : [vector];
    }
    const items = Array.from(batch.items.subarray(from, to), (item) =>
      itemNameOf(reading.reader, item),
    );
    names = batch.values ? ["columns", "values"] : ["items"];
    return batch.values
      ? [items.map(Number), Array.from(batch.values.subarray(from, to))]
      : [items];
  });
  return { names, rows, isTable: false };
}

/** What `take` makes of each chosen element. */
export async function chosenElements<T>(
  source: Source,
  reading: Reading,
  indices: number[],
  take: (batch: Rows, row: number) => T,
): Promise<T[]> {
  const waiting = [...new Set(indices)].sort((a, b) => b - a);
  const found = new Map<number, T>();
  let end = 0;
  for await (const { rows } of reading.batches()) {
    const start = end;
    end += rows.count;
    while (waiting.length > 0 && waiting[waiting.length - 1] < end) {
      const index = waiting.pop() as number;
      found.set(index, take(rows, index - start));
    }
    // The width of sparse rows is known only at the end.
    if (waiting.length === 0 && rows.kind === "dense") break;
  }
  return inOrder(source.name, found, indices, end);
}

function inOrder<T>(name: string, found: Map<number, T>, indices: number[], count: number): T[] {
  const absent = indices.find((index) => !found.has(index));
  if (absent !== undefined)
    throw refusal(name, `it has no index ${absent}, since its rows number ${figure(count)}`);
  return indices.map((index) => found.get(index) as T);
}
