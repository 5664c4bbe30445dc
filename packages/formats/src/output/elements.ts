import { type DenseValues, rowEnd } from "@greedi/core";
import { figure, refusal } from "../base/messages.ts";
import type { Reading } from "../input/reading.ts";
import { type ColumnType, FLOAT32, FLOAT64, INT64, TEXT } from "../tables/column-type.ts";
import { itemNameOf } from "../tables/reader.ts";
import type { Records } from "./records.ts";

/** A row as the job saw it. A set has only items, a vector only values, and a sparse one both. */
export interface Element {
  items?: Uint32Array;
  values?: DenseValues;
  /** Its row in the attributes, where they are joined by id. */
  attributeRow?: number;
}

export interface Elements {
  elements: Element[];
  /** The input's dimensions, or its distinct items. */
  width: number;
}

/** These elements of the input, in the order asked for. */
export async function chosenElements(reading: Reading, indices: number[]): Promise<Elements> {
  const waiting = [...new Set(indices)].sort((a, b) => b - a);
  const found = new Map<number, Element>();
  let end = 0;
  let width = 0;
  for await (const { rows, attributeRows } of reading.batches()) {
    const start = end;
    end += rows.count;
    width = rows.width;
    while (waiting.length > 0 && waiting[waiting.length - 1] < end) {
      const index = waiting.pop() as number;
      const row = index - start;
      const [from, to] = [rowEnd(rows, row - 1), rowEnd(rows, row)];
      found.set(index, {
        items: rows.kind === "sparse" ? rows.items.slice(from, to) : undefined,
        values: rows.values?.slice(from, to),
        attributeRow: attributeRows?.[row],
      });
    }
    // The width of sparse rows is known only at the end.
    if (waiting.length === 0 && rows.kind === "dense") break;
  }
  return { elements: inOrder(reading.name, found, indices, end), width };
}

export function inOrder<T>(
  name: string,
  found: Map<number, T>,
  indices: number[],
  count: number,
): T[] {
  const absent = indices.find((index) => !found.has(index));
  if (absent !== undefined)
    throw refusal(name, `it has no index ${absent}, since its rows number ${figure(count)}`);
  return indices.map((index) => found.get(index) as T);
}

/** The bytes of the widest type that any of the elements was read in. */
export function bytesPerValue(elements: Element[]): number {
  return elements.reduce((most, { values }) => Math.max(most, values?.BYTES_PER_ELEMENT ?? 1), 1);
}

/** The rows of an input that has no columns. With `spread`, each dimension of a vector gets one. */
export function elementRecords({ reader }: Reading, elements: Element[], spread: boolean): Records {
  const [first] = elements;
  if (!first) return { columns: [], rows: [] };
  const byte: ColumnType = { kind: "integer", bits: 8, isSigned: false };
  const type = reader.valueType ?? { 1: byte, 4: FLOAT32 }[bytesPerValue(elements)] ?? FLOAT64;
  const listOf = (element: ColumnType): ColumnType => ({ kind: "list", element });
  const values = elements.map((element) => Array.from(element.values ?? []));
  if (!first.items && spread)
    return { columns: values[0].map((_, i) => ({ name: `column_${i + 1}`, type })), rows: values };
  if (!first.items)
    return { columns: [{ name: "vector", type: listOf(type) }], rows: values.map((row) => [row]) };
  const items = elements.map((element) =>
    Array.from(element.items ?? [], (item) => itemNameOf(reader, item)),
  );
  if (!first.values)
    return { columns: [{ name: "items", type: listOf(TEXT) }], rows: items.map((row) => [row]) };
  // A matrix numbers its columns, and a table of pairs names them.
  const areNumbered = items.every((names) =>
    names.every((name) => /^(0|[1-9]\d{0,8})$/.test(name)),
  );
  return {
    columns: [
      { name: "columns", type: listOf(areNumbered ? INT64 : TEXT) },
      { name: "values", type: listOf(type) },
    ],
    rows: items.map((names, row) => [areNumbered ? names.map(Number) : names, values[row]]),
  };
}
