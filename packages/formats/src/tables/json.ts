import type { ReadContext } from "../base/context.ts";
import { counted, quoted, refusal } from "../base/messages.ts";
import { namesColumns } from "../base/options.ts";
import { documentRows } from "../guesses/json-layouts.ts";
import { extensionOf, type InputFile } from "../io/file.ts";
import { folded } from "../text/folded.ts";
import { type JsonRecord, jsonRecords } from "../text/json.ts";
import { type Fields, isFields } from "../text/json-keys.ts";
import { lineRanges } from "../text/line-ranges.ts";
import { knownMarks } from "../text/numbers.ts";
import { blockCursor, positionNames, type Table } from "./table.ts";

const SAMPLE_RECORDS = 1000;

/** Nested objects give columns with dotted names. */
function eachField(
  fields: Fields,
  visit: (name: string, value: unknown) => void,
  prefix = "",
): void {
  for (const key of Object.keys(fields)) {
    const value = fields[key];
    if (isFields(value)) eachField(value, visit, `${prefix}${key}.`);
    else visit(prefix + key, value);
  }
}

export async function jsonTable(file: InputFile, context: ReadContext): Promise<Table> {
  const { options } = context;
  const linesOnly = /^(jsonl|ndjson)$/.test(options.format ?? extensionOf(file.name));
  let sample: JsonRecord[] = [];
  let blocks = 0;
  for await (const block of jsonRecords(file, context, linesOnly)) {
    sample = sample.concat(block.slice(0, SAMPLE_RECORDS - sample.length));
    if (sample.length === SAMPLE_RECORDS || ++blocks > 32) break;
  }
  const inner =
    sample.length === 1 && !linesOnly
      ? documentRows(file.name, sample[0].value, sample[0].text, context)
      : undefined;
  const wrapped = inner?.map((value) => ({ line: sample[0].line, value }));
  const first = (wrapped ?? sample).slice(0, SAMPLE_RECORDS).map(({ value }) => value);
  const shape = Array.isArray(first[0])
    ? arrayShape(first[0], context)
    : objectShape(first, file.name, context);
  const cells = first.flatMap((record) => Object.values(record ?? {}));
  const marks = knownMarks(
    cells.filter((cell) => typeof cell === "string"),
    options.decimal,
  );
  return {
    name: file.name,
    description: linesOnly ? "JSON Lines" : "JSON",
    names: shape.names,
    named: shape.named,
    ranges: linesOnly ? (bytes) => lineRanges(file, context, bytes) : undefined,
    async *cursors(_, range) {
      const tally = range?.tally ?? { rows: 0 };
      for await (const block of wrapped
        ? [wrapped]
        : jsonRecords(file, context, linesOnly, range)) {
        const before = tally.rows;
        // A whole array is often on one line.
        const place = (row: number): string =>
          `${file.name}, line ${block[row].line} (index ${before + row})`;
        const rows = block.map(({ value }, row) => shape.cells(value, () => place(row)));
        tally.rows += block.length;
        yield blockCursor(rows.length, (row, i) => rows[row][i], place, marks);
      }
    },
  };
}

interface Shape {
  names: string[];
  named: boolean;
  cells(record: unknown, place: () => string): unknown[];
}

/**
 * An array is one vector or set, unless its positions are columns: they differ in kind, or the
 * options name them.
 */
function arrayShape(first: unknown[], context: ReadContext): Shape {
  const isMixed =
    first.some((cell) => typeof cell === "string") &&
    first.some((cell) => typeof cell === "number");
  const hasList = first.some(Array.isArray) && !first.every(Array.isArray);
  const spread =
    (isMixed && context.prefer !== "sets") ||
    hasList ||
    namesColumns(context.options) ||
    context.columns.length > 0;
  return {
    names: spread ? positionNames(first.length) : ["values"],
    named: !spread,
    cells(record, place) {
      if (!Array.isArray(record))
        throw refusal(place(), "the row is not an array, but the first row is");
      if (!spread) return [record];
      if (record.length === first.length) return record;
      throw refusal(
        place(),
        `the row has ${counted(record.length, "value")}, but the first row has ${first.length}`,
      );
    },
  };
}

function objectShape(sample: unknown[], fileName: string, context: ReadContext): Shape {
  const names: string[] = [];
  const exact = new Map<string, number | undefined>();
  const loose = new Map<string, number>();
  for (const record of sample.filter(isFields)) {
    const taken = new Set<number | undefined>();
    eachField(record, (name) => {
      if (!exact.has(name)) {
        // Another spelling of a name is the same column, unless one row has both.
        const similar = loose.get(folded(name));
        exact.set(
          name,
          similar === undefined || taken.has(similar) ? names.push(name.trim()) - 1 : similar,
        );
        if (similar === undefined) loose.set(folded(name), names.length - 1);
      }
      taken.add(exact.get(name));
    });
  }
  let hasLateFields = false;
  return {
    names,
    named: true,
    cells(record, place) {
      if (!isFields(record))
        throw refusal(place(), "the row is not an object, but the first row is");
      const cells: unknown[] = [];
      eachField(record, (name, value) => {
        const column = exact.get(name) ?? loose.get(folded(name));
        if (column !== undefined) cells[column] = value;
        else if (!hasLateFields) {
          hasLateFields = true;
          context.notice(
            `${fileName}: left out fields that the first rows lack, such as ${quoted(name)}`,
          );
        }
      });
      return cells;
    },
  };
}
