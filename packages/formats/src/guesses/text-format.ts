// What a text file holds when neither its first bytes nor its name say so.
import type { ReadContext } from "../base/context.ts";
import { refusal } from "../base/messages.ts";
import { type Format, namesColumns } from "../base/options.ts";
import { extensionOf } from "../io/file.ts";
import { isNumber } from "../text/numbers.ts";
import { body, commonest, type Sample, share } from "../text/sample.ts";
import { SPACE, TAB } from "../text/tokenizer.ts";
import { couldBeEdges, endsOf } from "./edges.ts";
import { headingRows } from "./item-lines.ts";
import { isValue } from "./rows.ts";

/** Tells a table from sets, an edge list or sparse vectors. */
export function textFormat(name: string, sample: Sample, context: ReadContext): Format {
  const { options, prefer } = context;
  const extension = extensionOf(name);
  const isSpaced =
    sample.syntax.delimiter === SPACE || (sample.syntax.delimiter === TAB && extension !== "tsv");
  const table = isSpaced && extension !== "csv" ? "table" : "csv";
  const sets = isSpaced ? "sets" : "baskets";
  const rows = sample.rows
    .slice(headingRows(sample))
    .map(({ cells }) => cells.slice(0, cells.findLastIndex(Boolean) + 1));
  if (rows.length === 0) return extension === "dat" ? "sets" : table;
  const isSparse = (row: string[]): boolean => /^(qid|\d+):[-+.\de]+$/i.test(row[1] ?? "");
  if (sample.syntax.delimiter === SPACE && share(rows, isSparse) > 0.5) return "svmlight";
  if (namesColumns(options) || areBits(rows)) return table;
  const cells = rows.flat();
  const isWhole = cells.every((cell) => /^\d+$/.test(cell));
  const shape = shapeOf(rows, sample.rows.length > rows.length);
  if (extension === "dat") {
    const isMatrix =
      prefer === "vectors" && isWhole && shape.isEven && (shape.hasHeader || !ascends(rows));
    return isMatrix || cells.some((cell) => /^-?\d*[.,]\d|^-\d/.test(cell)) ? table : sets;
  }
  if (context.columns.length > 0 && !shape.isRagged) return table;
  const isPairs = isWhole && isSpaced && shape.isEven && shape.width === 2;
  if (isPairs && prefer !== "vectors" && speaksOfEdges(sample)) return "edges";
  if (prefer !== "vectors" && !shape.hasHeader) doubtEdges(name, sample, rows, isPairs, context);
  if (isPairs) return prefer === "sets" ? "sets" : "table";
  if (!isWhole) {
    if (!areNames(sample, rows, shape)) return table;
    return sample.syntax.delimiter === SPACE ? "sets" : "baskets";
  }
  return areNumberedItems(rows, shape, isSpaced && extension !== "csv", prefer) ? sets : table;
}

interface Shape {
  width: number;
  isEven: boolean;
  /** More rows differ in length than damage would explain. */
  isRagged: boolean;
  hasHeader: boolean;
}

function shapeOf(rows: string[][], hasHeader: boolean): Shape {
  const width = commonest(rows.map(({ length }) => length));
  const strays = share(rows, ({ length }) => length !== width);
  return { width, isEven: strays === 0, isRagged: strays > 0.2, hasHeader };
}

function ascends(rows: string[][]): boolean {
  return rows.every((row) => row.every((cell, i) => i === 0 || Number(cell) > Number(row[i - 1])));
}

/** Rows of words, of several lengths, with no column of numbers or of tags. */
function areNames(sample: Sample, rows: string[][], { isEven }: Shape): boolean {
  if (isEven || share(rows.flat().slice(0, 2000), isNumber) > 0.5) return false;
  const later = body(sample.rows).map(({ cells }) => cells);
  const isTags = (cell: string): boolean => later[0].length > 1 && cell.includes("|");
  const holdsData = (column: number): boolean =>
    share(
      later.map((row) => row[column] ?? ""),
      (cell) => isValue(cell) || isTags(cell),
    ) > 0.5;
  return !later[0].some((_, column) => holdsData(column)) && !hasFullHeader(sample);
}

/** Rows of whole numbers. A set repeats none, and FIMI's sets ascend or vary in size. */
function areNumberedItems(
  rows: string[][],
  shape: Shape,
  isSpaced: boolean,
  prefer: ReadContext["prefer"],
): boolean {
  const repeats = share(rows, (row) => new Set(row).size < row.length) > 0.5;
  if (shape.isEven && (shape.hasHeader || repeats)) return false;
  if (prefer === "sets" || !isSpaced) return prefer === "sets";
  if (shape.isRagged && !repeats) return !prefer || rows.length > 10;
  return !prefer && ascends(rows) && (!shape.isEven || (shape.width > 3 && rows.length > 20));
}

/**
 * A table of words with gaps has a first row that fills every column, and rows that all have its
 * length.
 */
function hasFullHeader({ rows }: Sample): boolean {
  const [{ cells }, ...later] = rows;
  const isRepeated = later.some((row) => row.cells.some((cell) => cells.includes(cell)));
  return (
    cells.every(Boolean) && !isRepeated && later.every((row) => row.cells.length === cells.length)
  );
}

/** A comment or a header speaks of nodes or edges. */
function speaksOfEdges({ lines }: Sample): boolean {
  const heading = lines.filter(({ cells }) => !cells.every(isNumber));
  return heading.some(
    ({ cells }) => endsOf(cells) || cells.some((word) => /node|edge|graph|^source$/i.test(word)),
  );
}

/**
 * Two whole numbers on each line are edges or points. In an edge list the first of them repeats.
 */
function doubtEdges(
  name: string,
  { lines }: Sample,
  rows: string[][],
  isPairs: boolean,
  context: ReadContext,
): void {
  const place = `${name}, line ${lines[0].line}`;
  const cause =
    "columns 1 and 2 could be edges, points or sets of two; " +
    "pass --format edges, --format table or --format sets";
  const firsts = new Set(rows.map(([from]) => from));
  const hasComments = lines.some(({ isComment }) => isComment);
  if (isPairs && !hasComments && rows.length > 20 && firsts.size < rows.length / 4)
    throw refusal(place, cause);
  if (couldBeEdges(rows)) context.warn(`${place}: ${cause}`);
}

/** One string of bits on each line. */
function areBits(rows: string[][]): boolean {
  const { length } = rows[0][0];
  const isBits = (cell: string): boolean => cell.length === length && /^[01]+$/.test(cell);
  return length > 1 && rows.every((row) => row.length === 1 && isBits(row[0]));
}
