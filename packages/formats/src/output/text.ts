import type { ColumnType } from "../tables/column-type.ts";
import { isNumber } from "../text/numbers.ts";
import { cellJson, cellText } from "./cell-text.ts";
import type { Column, RecordStream } from "./records.ts";

const FORMULA_START = /^(\s*[=+\-@＝＋－＠]|[\t\r])/;

/** A spreadsheet runs text that starts like a formula, unless an apostrophe comes first. */
function inert(cell: unknown, type?: ColumnType): string {
  const text = cellText(cell, type);
  return FORMULA_START.test(text) && !isNumber(text) ? `'${text}` : text;
}

export async function* delimitedText(
  { columns, blocks }: RecordStream,
  delimiter: string,
): AsyncGenerator<string> {
  const { stringify } = await import("csv-stringify/sync");
  // Where the semicolon is the list separator, a spreadsheet splits a cell at an unquoted one.
  const options = { delimiter, quoted_match: /[;\r\t]/ };
  yield stringify([columns.map(({ name }) => inert(name))], options);
  for await (const rows of blocks) {
    const texts = rows.map((row) => row.map((cell, i) => inert(cell, columns[i].type)));
    yield stringify(texts, options);
  }
}

/** A function that gives a row's JSON object. */
export function objectJson(columns: Column[]): (row: unknown[]) => string {
  const keys = columns.map(({ name }) => JSON.stringify(name));
  return (row) => `{${keys.map((key, i) => `${key}:${cellJson(row[i], columns[i].type)}`)}}`;
}

export async function* jsonLines({ columns, blocks }: RecordStream): AsyncGenerator<string> {
  const objectOf = objectJson(columns);
  for await (const rows of blocks) yield rows.map((row) => `${objectOf(row)}\n`).join("");
}

export async function* jsonArray({ columns, blocks }: RecordStream): AsyncGenerator<string> {
  const objectOf = objectJson(columns);
  let written = 0;
  yield "[";
  for await (const rows of blocks)
    yield rows.map((row) => `${written++ > 0 ? "," : ""}\n${objectOf(row)}`).join("");
  yield "\n]\n";
}
