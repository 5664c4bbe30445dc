import { extname } from "node:path";
import { UsageError } from "@greedi/core";
import { textOf } from "../tables/values.ts";
import { jsonText } from "../text/json.ts";
import { isNumber } from "../text/numbers.ts";

const RECORD_FORMATS = ["csv", "tsv", "jsonl", "ndjson", "json"];

/** The extension, if it names a format that can be written. */
export function outputFormat(path: string, others: string[] = []): string {
  const known = [...RECORD_FORMATS, ...others];
  const extension = extname(path).slice(1).toLowerCase();
  if (known.includes(extension)) return extension;
  throw new UsageError(
    `cannot write ${path}: its name must end in ${known.map((name) => `.${name}`).join(", ")}`,
  );
}

/** A spreadsheet runs a cell that starts like a formula, unless an apostrophe comes first. Numbers are safe. */
function inert(value: unknown): string {
  const text = textOf(value);
  return /^(\s*[=+\-@＝＋－＠]|[\t\r])/.test(text) && !isNumber(text) ? `'${text}` : text;
}

/** The text of a table, from blocks of its rows. The names must differ from each other. */
export async function* recordText(
  format: string,
  names: string[],
  blocks: Iterable<unknown[][]> | AsyncIterable<unknown[][]>,
): AsyncGenerator<string> {
  if (format === "csv" || format === "tsv") {
    const { stringify } = await import("csv-stringify/sync");
    // Where a semicolon is the list separator, a spreadsheet would start a new cell at one that is not quoted.
    const options = { delimiter: format === "csv" ? "," : "\t", quoted_match: /[;\r\t]/ };
    yield stringify([names.map(inert)], options);
    for await (const rows of blocks)
      yield stringify(
        rows.map((row) => row.map(inert)),
        options,
      );
    return;
  }
  const keys = names.map((name) => JSON.stringify(name));
  const line = (row: unknown[]): string =>
    `{${row.map((cell, i) => `${keys[i]}:${jsonText(cell ?? null)}`).join(",")}}`;
  const isArray = format === "json";
  let written = 0;
  if (isArray) yield "[";
  for await (const rows of blocks) {
    yield rows
      .map((row) => (isArray ? `${written++ > 0 ? "," : ""}\n${line(row)}` : `${line(row)}\n`))
      .join("");
  }
  if (isArray) yield "\n]\n";
}
