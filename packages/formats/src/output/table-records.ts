import { type ColumnType, structType, TEXT } from "../tables/column-type.ts";
import { columnName, eachRow, type Table } from "../tables/table.ts";
import type { Marks } from "../text/numbers.ts";
import { cellText } from "./cell-text.ts";
import { inOrder } from "./elements.ts";
import { parsedColumn, typeOfValues } from "./infer.ts";
import type { Records } from "./records.ts";

/**
 * How much an output makes of a cell. `text` leaves it as it was typed. `values` reads the numbers
 * of a text file. `schema` also gives every column a type, and puts structs together again.
 */
export type Typing = "text" | "values" | "schema";

/** Types go by the first rows as well as the chosen ones, so that two batches of picks agree. */
const SAMPLE_ROWS = 1000;
const SAMPLE_SIZE = 1_000_000;

interface Row {
  cells: unknown[];
  marks: Marks;
}

interface FullColumn {
  /** The names of the structs around it, and then its own. */
  path: string[];
  type?: ColumnType;
  values: unknown[];
}

/** These rows of a table, in the order asked for. */
export async function tableRecords(
  table: Table,
  indices: number[],
  { typing, idColumn }: { typing: Typing; idColumn?: string },
): Promise<Records> {
  const { chosen, sample } = await rowsOf(table, indices, typing === "text" ? 0 : SAMPLE_ROWS);
  const rows = [...chosen, ...sample];
  const flat = table.names.map((name, column): FullColumn => {
    const declared = table.declared?.get(name);
    const path = [columnName(table, column)];
    let type = declared?.type;
    let values = rows.map(({ cells }) => cells[column]);
    if (table.isText && typing !== "text") {
      const texts = rows.map(({ cells, marks }) => ({ text: cellText(cells[column]), marks }));
      const parsed = parsedColumn(texts);
      // An id must read back as it was, so 1.10 may not become 1.1.
      const isSpelledAlike = (value: unknown, row: number): boolean =>
        cellText(value) === texts[row].text.trim();
      if (path[0] !== idColumn || parsed.values.every(isSpelledAlike)) ({ type, values } = parsed);
      else type = TEXT;
    }
    if (typing !== "schema") return { path, type, values };
    return { path: declared?.path ?? path, type: type ?? typeOfValues(values), values };
  });
  const columns = nested(flat);
  return {
    columns: columns.map(({ path, type }) => ({ name: path[0], type })),
    rows: chosen.map((_, row) => columns.map(({ values }) => values[row])),
  };
}

async function rowsOf(
  table: Table,
  indices: number[],
  sampleRows: number,
): Promise<{ chosen: Row[]; sample: Row[] }> {
  const wanted = new Set(indices);
  const found = new Map<number, Row>();
  const sample: Row[] = [];
  let size = 0;
  let index = 0;
  const isSampling = (): boolean => sample.length < sampleRows && size < SAMPLE_SIZE;
  await eachRow(table, (cursor) => {
    if (isSampling() || wanted.has(index)) {
      const cells = table.names.map((_, column) => copied(cursor.value(column)));
      const row = { cells, marks: cursor.marks };
      if (wanted.has(index)) found.set(index, row);
      if (isSampling()) sample.push(row);
      for (const cell of cells) size += (cell as { length?: number } | null)?.length ?? 1;
    }
    index++;
    return found.size < wanted.size || isSampling();
  });
  return { chosen: inOrder(table.name, found, indices, index), sample };
}

/** A typed array is a view of a whole block, which would stay in memory with it. */
function copied(cell: unknown): unknown {
  return ArrayBuffer.isView(cell) ? Array.from(cell as Float64Array) : cell;
}

/** The readers give a struct's fields a column each. Here they become one column again. */
function nested(columns: FullColumn[]): FullColumn[] {
  const groups: FullColumn[][] = [];
  for (const column of columns) {
    const last = groups.at(-1)?.[0].path ?? [];
    const isSibling = last.length > 1 && column.path.length > 1 && last[0] === column.path[0];
    if (isSibling) groups.at(-1)?.push(column);
    else groups.push([column]);
  }
  return groups.map((group) => {
    const [{ path, values }] = group;
    if (path.length === 1) return group[0];
    const fields = nested(group.map((field) => ({ ...field, path: field.path.slice(1) })));
    const structAt = (row: number): unknown =>
      fields.every((field) => (field.values[row] ?? null) === null)
        ? null
        : Object.fromEntries(fields.map((field) => [field.path[0], field.values[row]]));
    return {
      path: [path[0]],
      type: structType(fields.map((field) => [field.path[0], field.type])),
      values: values.map((_, row) => structAt(row)),
    };
  });
}
