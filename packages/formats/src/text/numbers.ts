import type { Tokenizer } from "./tokenizer.ts";

/**
 * What the mark means in 1.234 and in 1,234, where the file shows it. Any other number explains
 * itself.
 */
export interface Marks {
  "."?: "decimal" | "thousands";
  ","?: "decimal" | "thousands";
}

export const POINT: Marks = { ".": "decimal", ",": "thousands" };
export const COMMA: Marks = { ".": "thousands", ",": "decimal" };
export const PROBABLY_POINT: Marks = { ".": "decimal" };

const LONGEST_NUMBER = 400;
const PLAIN = /^[+-]?(\d+([.,]\d*)?|[.,]\d+)(e[+-]?\d+)?$/i;
const AMBIGUOUS = /^[+-]?[1-9]\d{0,2}([.,])\d{3}$/;
// Groups of two are India's lakhs and crores.
const GROUPED =
  /^([+-]?[1-9]\d{0,2}([.,'’\s])(?:(?:\d{3}\2)*|(?:\d{2},)+)\d{3})(?:(?!\2)([.,])(\d*))?$/;
const MISSING =
  /^(|n\/?a|[+-]?nan|nat|null|none|<na>|\\n|[-–—?.]|#(n\/a|div\/0!|value!|num!|ref!|null!|name\?))$/i;
const WORDS = new Map([
  ["true", 1],
  ["false", 0],
  ["inf", Infinity],
  ["+inf", Infinity],
  ["-inf", -Infinity],
  ["infinity", Infinity],
  ["-infinity", -Infinity],
]);

/**
 * Without what spreadsheets put around a number: a currency sign, brackets for a minus, an
 * apostrophe.
 */
function bare(text: string): string {
  return text
    .trim()
    .replace(/^'/, "")
    .replace(/^\((.*\d.*)\)$/, "-$1")
    .replace(/^[−–]/, "-")
    .replace(/^([+-]?)\p{Sc}\s?|\s?[\p{Sc}%]$/u, "$1")
    .replace(/^([\d.,]+)-$/, "-$1");
}

/** NaN if the text is not a number, or could be two. */
export function parseNumber(text: string, marks: Marks): number {
  if (text.length > LONGEST_NUMBER) return NaN;
  const number = PLAIN.test(text) ? text : bare(text);
  const scale = number !== text && text.trimEnd().endsWith("%") ? 100 : 1;
  const mark = AMBIGUOUS.exec(number)?.[1] as keyof Marks | undefined;
  if (mark && !marks[mark]) return NaN;
  if (mark ? marks[mark] === "decimal" : PLAIN.test(number))
    return Number(number.replace(",", ".")) / scale;
  const grouped = GROUPED.exec(number);
  if (grouped) return Number(`${grouped[1].replace(/[^\d-]/g, "")}.${grouped[4] ?? ""}`) / scale;
  return WORDS.get(number.toLowerCase()) ?? NaN;
}

export function isNumber(text: string): boolean {
  return !Number.isNaN(parseNumber(text, POINT));
}

export function isMissingText(text: string): boolean {
  return MISSING.test(text.trim());
}

export function isAmbiguous(text: string): boolean {
  return text.length <= LONGEST_NUMBER && AMBIGUOUS.test(bare(text));
}

/** The decimal mark that a number proves its file to use, if it proves one. */
function provenMark(text: string): "." | "," | undefined {
  if (!/[.,]/.test(text) || !isNumber(text) || isAmbiguous(text)) return undefined;
  const number = bare(text);
  if (PLAIN.test(number)) return number.includes(",") ? "," : ".";
  const [, , thousands, decimal] = GROUPED.exec(number) as RegExpExecArray;
  return (decimal ?? (thousands === "," ? "." : ",")) as "." | ",";
}

/** The marks that the user gave, or that most of these cells prove. */
export function knownMarks(cells: string[], decimal: "." | "," | undefined): Marks | undefined {
  if (decimal) return decimal === "." ? POINT : COMMA;
  const lead = cells
    .map(provenMark)
    .reduce((sum, mark) => sum + Number(mark === ".") - Number(mark === ","), 0);
  return lead > 0 ? POINT : lead < 0 ? COMMA : undefined;
}

const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/**
 * `parseNumber` of a cell, from its bytes where it is a plain decimal. Digits below 2^53 and a
 * power of ten up to 1e22 are both exact doubles, so their product or quotient is rounded correctly
 * (Clinger's fast path).
 */
export function cellNumber(row: Tokenizer, cell: number, marks: Marks): number {
  if (row.wholes[cell] >= 0) return row.wholes[cell];
  const { bytes } = row;
  const start = row.starts[cell];
  const end = row.ends[cell];
  const first = bytes[start] === 45 ? start + 1 : start;
  let p = first;
  let digits = 0;
  let power = 0;
  for (; p < end && (bytes[p] - 48) >>> 0 < 10; p++) digits = digits * 10 + (bytes[p] - 48);
  let plain = p > first;
  const comma = bytes[p] === 44;
  if (p < end && (comma || bytes[p] === 46)) {
    const mark = p++;
    for (; p < end && (bytes[p] - 48) >>> 0 < 10; p++) digits = digits * 10 + (bytes[p] - 48);
    power = mark + 1 - p;
    if (power === -3 && (comma ? marks[","] : marks["."]) !== "decimal") plain = false;
  }
  if (p < end - 2 && (bytes[p] | 32) === 101 && (bytes[p + 1] === 45 || bytes[p + 1] === 43)) {
    const sign = bytes[p + 1] === 45 ? -1 : 1;
    let exponent = 0;
    for (p += 2; p < end && (bytes[p] - 48) >>> 0 < 10; p++)
      exponent = exponent * 10 + (bytes[p] - 48);
    power += sign * exponent;
  }
  if (!plain || p < end) return parseNumber(row.text(cell), marks);
  if (digits >= 2 ** 53 || power < -22 || power > 22) {
    const text = bytes.toString("latin1", start, end);
    return Number(comma ? text.replace(",", ".") : text);
  }
  const value = power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power];
  return first > start ? -value : value;
}
