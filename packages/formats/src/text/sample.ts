import { InputError, UsageError } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { quoted } from "../base/messages.ts";
import type { InputFile } from "../io/file.ts";
import { isAmbiguous, isNumber, knownMarks, type Marks, POINT, PROBABLY_POINT } from "./numbers.ts";
import { headOf, type Piece } from "./pieces.ts";
import { COMMA_BYTE, SPACE, type Syntax, TAB, Tokenizer } from "./tokenizer.ts";

const SEMICOLON = 59;
/**
 * In the order that settles a tie: a comma is more often inside a cell than a tab or a semicolon
 * is.
 */
const DELIMITERS = [TAB, SEMICOLON, COMMA_BYTE, 124];
const SAMPLE_ROWS = 200;
const SAMPLE_CELLS = 20_000;

export interface SampleRow {
  line: number;
  /** Later than `line` if a quoted cell has line ends. */
  lastLine: number;
  /** Trimmed. */
  cells: string[];
  isComment: boolean;
}

/** The first rows of a text file, split by the delimiter that suits them best. */
export interface Sample {
  syntax: Syntax;
  /** Comments included. */
  lines: SampleRow[];
  rows: SampleRow[];
}

/** `usual` is the delimiter that the file's name or format suggests. */
export async function sampleOf(
  file: InputFile,
  context: ReadContext,
  usual?: number,
): Promise<Sample> {
  const { delimiter, decimal, format, quotes, skipLines = 0 } = context.options;
  const head = await headOf(file, context);
  // Excel's own way to name the delimiter.
  const declared = /^"?sep=(.)"?[\r\n]/i.exec(head.bytes.toString("latin1", 0, 9))?.[1];
  const split = (byte: number): Sample =>
    splitHead(head, {
      delimiter: byte,
      skipLines: Math.max(skipLines, declared ? 1 : 0),
      percentComments: format === "edges",
      quotes,
      literal: format === "glove",
    });
  const given = delimiter ?? declared;
  if (given !== undefined) return split(delimiterByte(given));
  if (format === "glove") return split(SPACE);

  const candidates = DELIMITERS.filter((byte) => head.bytes.includes(byte)).map(split);
  const best = candidates.find(
    (sample) => fit(sample) > 0 && candidates.every((other) => fit(other) <= fit(sample)),
  );
  const marked = best ?? split(usual && usual !== SPACE ? usual : TAB);
  const isOneColumn =
    marked.syntax.delimiter === COMMA_BYTE &&
    marked.rows.slice(1).every(({ cells }) => isNumber(cells.join(",")));
  if (decimal === "," && isOneColumn) return split(SEMICOLON);
  const spaced = split(SPACE);
  return isSpaceBetter(marked, spaced, format === "baskets" ? COMMA_BYTE : usual) ? spaced : marked;
}

/** Spaces are inside so many names that they need more evidence than another delimiter does. */
function isSpaceBetter(marked: Sample, spaced: Sample, usual: number | undefined): boolean {
  const splitShare = ({ rows }: Sample): number => share(rows, ({ cells }) => cells.length > 1);
  const present = splitShare(marked);
  if (present < 0.5 && usual === SPACE) return true;
  if (present < 0.1 && usual === undefined) return true;
  if (splitShare(spaced) < 0.5) return false;
  const numeric = numericShare(spaced);
  if (present < 0.5) return numeric > 0.9 || (fit(spaced) > 1.8 && numeric > 0.5);
  const hasSpacedCells = marked.rows.some(({ cells }) =>
    cells.some((cell) => /^\d+ +\d/.test(cell)),
  );
  const hasDecimalCommas = numericShare(marked) <= 0.9 && fit(spaced) >= fit(marked);
  const mixesBlanks = usual === SPACE && marked.syntax.delimiter === TAB && hasSpacedCells;
  return numeric > 0.99 && (hasDecimalCommas || mixesBlanks);
}

export function usualDelimiter(formatOrExtension: string): number | undefined {
  if (formatOrExtension === "csv" || formatOrExtension === "baskets") return COMMA_BYTE;
  if (formatOrExtension === "tsv" || formatOrExtension === "tab") return TAB;
  return ["table", "sets", "dat"].includes(formatOrExtension) ? SPACE : undefined;
}

function delimiterByte(name: string): number {
  const character = name === "tab" || name === "\\t" ? "\t" : name === "space" ? " " : name;
  if (/^[\t -~]$/.test(character) && !/["\d]/.test(character)) return character.charCodeAt(0);
  throw new UsageError(
    `--delimiter must be one ASCII character, tab or space, not ${quoted(name)}`,
  );
}

function splitHead(head: Piece, syntax: Syntax): Sample {
  const tokenizer = new Tokenizer("", { ...syntax, isLenient: true }).load({ ...head });
  const lines: SampleRow[] = [];
  let rows = 0;
  let cells = 0;
  try {
    while (rows < SAMPLE_ROWS && (cells < SAMPLE_CELLS || rows < 8) && tokenizer.next()) {
      const { line, innerLines, isComment, count } = tokenizer;
      if (isComment && lines.length > 10 * SAMPLE_ROWS) continue;
      lines.push({
        line,
        lastLine: line + innerLines,
        isComment,
        cells: tokenizer.texts().map((cell) => cell.trim()),
      });
      if (isComment) continue;
      rows++;
      cells += count;
    }
  } catch (error) {
    // The delimiter may be the wrong one. If it is right, reading the rows meets the same fault and
    // reports it.
    if (!(error instanceof InputError)) throw error;
  }
  const rowsOnly = lines.filter(({ isComment }) => !isComment);
  return { syntax, lines, rows: rowsOnly };
}

/** How many rows the delimiter splits, and how many of them into the same number of cells. */
function fit(sample: Sample): number {
  const judged = likelyRows(sample);
  const width = commonest(judged.map(({ cells }) => cells.length));
  return (
    share(judged, ({ cells }) => cells.length > 1) +
    share(judged, ({ cells }) => width > 1 && cells.length === width)
  );
}

/** With hardly any other rows, lines such as `#ff0000,255` are the data. */
export function likelyRows({ rows, lines }: Sample): SampleRow[] {
  return rows.length > 1
    ? rows
    : lines.filter(({ isComment, cells }) => !isComment || /^#\S/.test(cells[0]));
}

/** Judged on the later rows, since the first may be titles. */
export function body(rows: SampleRow[]): SampleRow[] {
  return rows.slice(Math.min(rows.length >> 1, 10));
}

function numericShare({ rows }: Sample): number {
  const cells = body(rows).flatMap((row) => row.cells);
  return share(cells.slice(0, 2000), isNumber);
}

export function share<T>(all: T[], test: (one: T) => boolean): number {
  return all.filter(test).length / Math.max(1, all.length);
}

/** Of values as common as each other, the one that comes first. */
export function commonest(values: number[]): number {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].reduce((a, b) => (b[1] > a[1] ? b : a), [0, 0])[0];
}

export function marksOf({ syntax, rows }: Sample, decimal: "." | "," | undefined): Marks {
  const known = knownMarks(
    rows.flatMap(({ cells }) => cells),
    decimal,
  );
  if (known) return known;
  if (syntax.delimiter !== SEMICOLON && syntax.delimiter !== COMMA_BYTE) return PROBABLY_POINT;
  // Beside 987 in its column, 1.234 could be the larger of the two. Without such a neighbour it is
  // a fraction.
  const doubtful = new Set(
    rows.flatMap(({ cells }) => cells.flatMap((cell, i) => (isAmbiguous(cell) ? [i] : []))),
  );
  const mixed = body(rows).some(({ cells }) =>
    cells.some((cell, i) => doubtful.has(i) && /^-?\d+$/.test(cell)),
  );
  if (syntax.delimiter === COMMA_BYTE) return mixed ? POINT : PROBABLY_POINT;
  return mixed || doubtful.size === 0 ? {} : { ".": "decimal", ",": "decimal" };
}
