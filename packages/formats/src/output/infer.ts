// CSV and JSON declare no types, so an output that needs them takes them from the values.
import {
  type ColumnType,
  FLOAT64,
  INT64,
  structType,
  TEXT,
  type TextualType,
} from "../tables/column-type.ts";
import { storedValue, typedText } from "../tables/typed-text.ts";
import { isList, isMissing, listOf, numberOf } from "../tables/values.ts";
import { parseJson } from "../text/json.ts";
import { type Marks, parseNumber } from "../text/numbers.ts";

/** A float64 is printed with 17 digits at most, and Parquet's readers take decimals of 38. */
const FLOAT64_DIGITS = 17;
const DECIMAL_DIGITS = 38;
const FIXED_POINT = /^-?\d+(\.\d+)?$/;
/** Postal codes and telephone numbers would lose a leading zero or plus as numbers. */
const CODE = /^('|\+\d+$|[+-]?0\d)/;
const DATE = /^\d{4}-\d\d-\d\d$/;
const TIMESTAMP = /^\d{4}-\d\d-\d\d[T ]([01]\d|2[0-3])(:[0-5]\d){2}(\.\d{1,9})?Z?$/;

/** A cell of a text file, with what that file means by a point and a comma. */
export interface TextCell {
  text: string;
  marks: Marks;
}

interface Parsed {
  type?: ColumnType;
  values: unknown[];
}

/** The type that holds all these values. Values of several kinds become text. */
export function typeOfValues(all: unknown[]): ColumnType {
  const values = all.filter((value) => value !== null && value !== undefined);
  const areAll = (test: (value: unknown) => boolean): boolean =>
    values.length > 0 && values.every(test);
  if (areAll((value) => typeof value === "boolean")) return { kind: "boolean" };
  if (areAll(isInt64)) return INT64;
  if (areAll((value) => typeof value === "number")) return FLOAT64;
  if (areAll(isList)) {
    const elements = values.flatMap((list) => Array.from(list as unknown[]));
    return { kind: "list", element: typeOfValues(elements) };
  }
  if (!areAll((value) => typeof value === "object" && !isList(value))) return TEXT;
  const objects = values as Record<string, unknown>[];
  const names = [...new Set(objects.flatMap(Object.keys))];
  const fieldType = (name: string): ColumnType => typeOfValues(objects.map((each) => each[name]));
  return structType(names.map((name) => [name, fieldType(name)])) ?? TEXT;
}

function isInt64(value: unknown): boolean {
  if (typeof value !== "bigint") return Number.isSafeInteger(value);
  return BigInt.asIntN(64, value) === value;
}

/** A column of text as the booleans, numbers, dates or lists that all of its cells spell. */
export function parsedColumn(cells: TextCell[]): Parsed {
  const present = cells
    .filter(({ text }) => !isMissing(text))
    .map(({ text, marks }) => ({ text: text.trim(), marks }));
  const parsed =
    present.length > 0 &&
    (booleans(present) ?? numbers(present) ?? dates(present) ?? lists(present));
  // Among words, NA and None are words too.
  if (!parsed) return { type: TEXT, values: cells.map(({ text }) => text || null) };
  let next = 0;
  return {
    type: parsed.type,
    values: cells.map(({ text }) => (isMissing(text) ? null : parsed.values[next++])),
  };
}

function booleans(cells: TextCell[]): Parsed | undefined {
  if (!cells.every(({ text }) => /^(true|false)$/i.test(text))) return undefined;
  return { values: cells.map(({ text }) => text.toLowerCase() === "true") };
}

function numbers(cells: TextCell[]): Parsed | undefined {
  const values = cells.map(({ text, marks }) => parseNumber(text, marks));
  const texts = cells.map(({ text }) => text);
  const isNumeric = (text: string, i: number): boolean =>
    !CODE.test(text) && (Number.isFinite(values[i]) || /^[+-]?inf(inity)?$/i.test(text));
  if (!texts.every(isNumeric)) return undefined;
  if (!texts.every((text, i) => FIXED_POINT.test(text) && Number(text) === values[i]))
    return { type: values.every(Number.isSafeInteger) ? INT64 : FLOAT64, values };
  const parts = texts.map((text) => text.replace("-", "").split("."));
  const longest = (length: (part: string[]) => number): number =>
    parts.reduce((most, part) => Math.max(most, length(part)), 0);
  const scale = longest(([, fraction = ""]) => fraction.length);
  if (scale === 0 && texts.map(BigInt).every(isInt64))
    return { type: INT64, values: texts.map(BigInt) };
  if (longest((part) => part.join("").replace(/^0+/, "").length) <= FLOAT64_DIGITS)
    return { type: FLOAT64, values };
  if (longest(([whole]) => whole.length) + scale <= DECIMAL_DIGITS)
    return { type: { kind: "decimal", precision: DECIMAL_DIGITS, scale }, values: texts };
  return scale > 0 ? { type: FLOAT64, values } : undefined;
}

function dates(cells: TextCell[]): Parsed | undefined {
  const texts = cells.map(({ text }) => text);
  const date: TextualType = { kind: "date" };
  const isOnCalendar = (text: string): boolean => {
    const day = text.slice(0, "yyyy-mm-dd".length);
    return !Number.isNaN(Date.parse(day)) && typedText(date, storedValue(date, day)) === day;
  };
  const areAll = (pattern: RegExp): boolean =>
    texts.every((text) => pattern.test(text) && isOnCalendar(text));
  if (areAll(DATE)) return { type: date, values: texts };
  const isUtc = texts[0].endsWith("Z");
  if (!areAll(TIMESTAMP) || texts.some((text) => text.endsWith("Z") !== isUtc)) return undefined;
  const digits = texts.some((text) => /\.\d{7}/.test(text)) ? 9 : 6;
  // In 64 bits, nanoseconds reach only these years.
  if (digits === 9 && texts.some((text) => text < "1678" || text >= "2262")) return undefined;
  return { type: { kind: "timestamp", digits, isUtc }, values: texts };
}

/** A JSON array, or a vector in any of the spellings that greedi reads. */
function lists(cells: TextCell[]): Parsed | undefined {
  const values: unknown[] = [];
  for (const { text, marks } of cells) {
    const list = listOf(text);
    if (!list) return undefined;
    try {
      values.push([parseJson(text)].flat());
    } catch {
      const vector = Array.from(list, (element) => numberOf(element, marks));
      if (vector.some(Number.isNaN)) return undefined;
      values.push(vector);
    }
  }
  return { values };
}
