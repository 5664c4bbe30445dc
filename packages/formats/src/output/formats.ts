import { extname } from "node:path";
import { UsageError } from "@greedi/core";
import type { RecordStream } from "./records.ts";
import { delimitedText, jsonArray, jsonLines } from "./text.ts";

/** The formats that hold any table, by their extensions. */
export const WRITERS = {
  csv: (records) => delimitedText(records, ","),
  tsv: (records) => delimitedText(records, "\t"),
  jsonl: jsonLines,
  ndjson: jsonLines,
  json: jsonArray,
  async *parquet(records) {
    yield* (await import("./parquet.ts")).parquetBytes(records);
  },
} satisfies Record<string, (records: RecordStream) => AsyncIterable<string | Uint8Array>>;

export type TableFormat = keyof typeof WRITERS;

/** The extension, if it names one of those formats or of the `others`. */
export function outputFormat<Other extends string = never>(
  path: string,
  others: Other[] = [],
): TableFormat | Other {
  const known = [...(Object.keys(WRITERS) as TableFormat[]), ...others];
  const extension = extname(path).slice(1).toLowerCase();
  const format = known.find((name) => name === extension);
  if (format) return format;
  const endings = known.map((name) => `.${name}`).join(", ");
  throw new UsageError(`cannot write ${path}: its name must end in ${endings}`);
}
