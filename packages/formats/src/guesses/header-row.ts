// Whether the first row of a text table names its columns.
import { askedColumns, type ReadContext, readsMatrix } from "../base/context.ts";
import { quoted, refusal } from "../base/messages.ts";
import { folded } from "../text/folded.ts";
import { isMissingText, isNumber } from "../text/numbers.ts";
import { type SampleRow, share } from "../text/sample.ts";
import { isIdName, isIndexName } from "./names.ts";
import { isValue } from "./rows.ts";

interface Shape {
  /** Whether each column holds numbers or vectors. */
  numeric: boolean[];
  isSpaced: boolean;
}

interface FirstRow extends Shape {
  cells: string[];
  later: string[][];
  /** Warns that the answer is a guess, and returns it. */
  guess(isHeader: boolean): boolean;
}

export function isHeaderRow(
  name: string,
  [{ cells, line }, ...rest]: SampleRow[],
  shape: Shape,
  context: ReadContext,
): boolean {
  const guess = (isHeader: boolean): boolean => {
    const [taken, other] = isHeader ? ["--header", "--no-header"] : ["--no-header", "--header"];
    context.warn(
      `${name}, line ${line}: ${quoted(cells.join(","))} is read as ` +
        `${isHeader ? "the header, but could be a row" : "a row, but could be the header"}; ` +
        `${taken} confirms that, and ${other} reverses it`,
    );
    return isHeader;
  };
  const first = { ...shape, cells, later: rest.map((row) => row.cells), guess };
  const asked = askedColumns(context);
  const askedNames = new Set(asked.filter((word) => !/^[\d-]*$/.test(word)).map(folded));
  if (cells.some((cell) => askedNames.has(folded(cell)))) return true;
  if (!cells.some(isValue)) return areWordsNames(first, asked.length > 0 && askedNames.size === 0);
  if (labelsMatrix(first, context) || areNumbersNames(first)) return true;

  // Words above numbers.
  const isWord = (cell: string, i: number): boolean => shape.numeric[i] && !isValue(cell);
  const word = cells.findIndex((cell, i) => isWord(cell, i) && !isMissingText(cell));
  if (word < 0) return false;
  if (share(cells, isValue) < 0.5 && cells.filter(isWord).length > 1) return true;
  const cause = `${quoted(cells[word])} is not a number, but others in the row are`;
  throw refusal(
    `${name}, line ${line}, column ${word + 1}`,
    `${cause}; if the row names the columns, pass --header`,
  );
}

/** A row of words is a header, unless the table is all text and the row is like those below. */
function areWordsNames(
  { cells, later, numeric, guess }: FirstRow,
  usesPositions: boolean,
): boolean {
  if (cells.every(isMissingText)) return false;
  if (numeric.includes(true)) return true;
  const isAlsoBelow = (test: (cell: string, below: string) => boolean): boolean =>
    cells.some((cell, i) => later.some((row) => test(cell, row[i] ?? "")));
  if (isAlsoBelow((cell, below) => cell.includes("|") && below.includes("|"))) return false;
  const recurs = isAlsoBelow((cell, below) => cell !== "" && cell === below);
  return recurs || usesPositions ? guess(true) : true;
}

const LABEL_NAME = /^(name|label|word|site|origin|from|facility|depot)$/i;

/** A matrix or a pivot table: a corner that is no number, beside the labels of the columns. */
function labelsMatrix({ cells, later, numeric }: FirstRow, context: ReadContext): boolean {
  const [corner, ...labels] = cells;
  const names = new Set(labels);
  if (isValue(corner) || later.length === 0 || names.size < labels.length) return false;
  if (later.length > 1 && later.every(([label]) => names.has(label))) return true;
  if (readsMatrix(context)) return corner === "" || LABEL_NAME.test(corner) || isIdName(corner);
  const hasIndex = !numeric[0] || later.every(([label], row) => label === String(row));
  return (
    corner === "" && later.length > 1 && hasIndex && labels.every((label) => /^\d+$/.test(label))
  );
}

const SURE_RUN = 8;
const [FIRST_YEAR, LAST_YEAR] = [1800, 2100];

function isRun(cells: string[]): boolean {
  const numbers = cells.filter(isNumber).map(Number);
  return numbers.length > 1 && numbers.every((number, i) => number === numbers[0] + i);
}

/** Columns that are named by year, or by their position as pandas does. */
function areNumbersNames({ cells, later, numeric, isSpaced, guess }: FirstRow): boolean {
  // Rows that count up below it show that it is one of them.
  if (later.slice(0, 3).every(isRun)) return false;
  const numbers = cells.filter(isNumber).map(Number);
  const [corner] = cells;
  const below = later.flatMap((row) => row.filter(isNumber));
  const isAboveFractions = share(below, (cell) => /[.,]/.test(cell)) > 0.9;
  if (cells.join() === "0") return isAboveFractions && guess(false);
  if (!isRun(cells)) return false;
  if (!isValue(corner)) {
    const isYears = numbers[0] >= FIRST_YEAR && numbers[0] <= LAST_YEAR;
    const isName = numeric[0] || isIdName(corner) || isIndexName(corner) || LABEL_NAME.test(corner);
    if (isYears || (numbers[0] <= 1 && isName)) return true;
  }
  // The first column goes on as the first row does: the distances along a line, or a counter.
  if (
    later.length > 1 &&
    later.slice(0, cells.length - 1).every(([cell], row) => cell === cells[row + 1])
  )
    return false;
  if (numbers[0] <= 1 && numbers.length >= SURE_RUN) return true;
  if (numbers[0] === 0 && isAboveFractions && later.length > 3) return true;
  if (isSpaced || !cells.every((cell, i) => cell === String(i))) return false;
  if (later.every((row) => row.some((cell) => !isValue(cell) && !isMissingText(cell)))) return true;
  // 0,1,2 is seldom a row. 0,1 often is, unless it is unlike all the others.
  if (cells.length > 2) return guess(true);
  return (isAboveFractions || below.every((cell) => Number(cell) > cells.length)) && guess(false);
}
