import type { Reading } from "../input/reading.ts";
import type { Source } from "../input/source.ts";
import { cellText } from "./cell-text.ts";
import { chosenElements, type Element, elementRecords } from "./elements.ts";
import { type Records, sideBySide, withoutColumns } from "./records.ts";
import { type Typing, tableRecords } from "./table-records.ts";

/**
 * The input's own columns, or its vectors or sets, and then the attributes. With `spread`, each
 * dimension of a vector that has no columns gets one.
 */
export async function chosenRecords(
  reading: Reading,
  indices: number[],
  { typing, spread = false }: { typing: Typing; spread?: boolean },
): Promise<Records> {
  const { reader, attributes, join, idColumn } = reading;
  const elements: Element[] =
    reader.table && !join ? [] : (await chosenElements(reading, indices)).elements;
  const own = reader.table
    ? await tableRecords(reader.table, indices, { typing, idColumn })
    : elementRecords(reading, elements, spread);
  if (!attributes) return own;
  const rows = join ? elements.map(({ attributeRow }) => attributeRow as number) : indices;
  const more = await tableRecords(attributes, rows, { typing, idColumn });
  // The column that joins two tables is in the first one already.
  const joining = join && reader.table ? attributes.names[join.column] : undefined;
  const repeated = more.columns.findIndex(({ name }) => name === joining);
  return sideBySide(own, withoutColumns(more, [repeated]));
}

/** The chosen rows' columns as text, for showing. */
export async function chosenRows(
  source: Source,
  indices: number[],
): Promise<{ names: string[]; rows: string[][] }> {
  const { columns, rows } = await chosenRecords(await source.reopen(), indices, { typing: "text" });
  return {
    names: columns.map(({ name }) => name),
    rows: rows.map((row) => row.map((cell, i) => cellText(cell, columns[i].type))),
  };
}
