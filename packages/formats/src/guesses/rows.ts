// Which lines of a text table are rows. An element's index must be the position that pandas gives
// it, so wherever a line that could be a row is skipped or joined to another, there is a warning.
import type { ReadContext } from "../base/context.ts";
import { counted } from "../base/messages.ts";
import { parseList } from "../text/lists.ts";
import { isMissingText, isNumber } from "../text/numbers.ts";
import { SPACE, type Tokenizer } from "../text/tokenizer.ts";
import { isHashtag } from "./item-lines.ts";

/** A number, a vector or a string of bits, which may be longer than any number. */
export function isValue(cell: string): boolean {
  return isNumber(cell) || /^[01]+$/.test(cell) || parseList(cell.trim()) !== undefined;
}

/** `numeric` tells for each column of the table whether it holds values. */
function hasShape(cells: string[], numeric: boolean[]): boolean {
  return (
    cells.length === numeric.length &&
    cells.every((cell, i) => !numeric[i] || isValue(cell) || isMissingText(cell))
  );
}

/**
 * A line that starts with # is a row if it has the table's shape: a colour, a hashtag, a title or
 * a spreadsheet's #N/A. In a table of text alone, it also takes a # with no space after it.
 */
export function isHashRow(cells: string[], numeric: boolean[]): boolean {
  if (cells.length === numeric.length && isMissingText(cells[0])) return true;
  return hasShape(cells, numeric) && (numeric.includes(true) || isHashtag(cells[0]));
}

/** Decides about the lines of one pass over a table that are no plain rows. */
export class LineJudge {
  comments = 0;
  /** Where the first row of empty cells is. */
  firstEmpty?: string;
  private lastEmptyLine = -1;
  private readonly doubted = new Set<string>();
  private readonly numeric: boolean[];
  private readonly delimiter: number;
  private readonly context: ReadContext;

  constructor(numeric: boolean[], delimiter: number, context: ReadContext) {
    this.numeric = numeric;
    this.delimiter = delimiter;
    this.context = context;
  }

  isRow(line: Tokenizer): boolean {
    if (line.isEmpty) return this.isEmptyRow(line);
    if (line.isComment && !this.isHashRow(line)) return false;
    if (line.innerLines > 0) this.doubtQuotes(line);
    // Empty rows below the last row change no index.
    if (this.firstEmpty) {
      this.doubt(
        this.firstEmpty,
        "rows of empty cells are skipped, so later indices are not those of pandas; " +
          "--missing zero or --missing mean keeps them",
      );
    }
    return true;
  }

  /** Spreadsheets save a blank row this way, and pandas a row whose values are all missing. */
  private isEmptyRow(line: Tokenizer): boolean {
    if (this.context.options.missing && line.count >= this.numeric.length) {
      if (line.line === this.lastEmptyLine + 1) this.doubt(line.place(), PADDING);
      this.lastEmptyLine = line.line;
      return true;
    }
    this.firstEmpty ??= line.place();
    return false;
  }

  private isHashRow(line: Tokenizer): boolean {
    if (isHashRow(line.texts(), this.numeric)) return true;
    this.comments++;
    if (line.count === this.numeric.length && line.count > 1 && this.delimiter !== SPACE) {
      this.doubt(
        line.place(),
        `a line that starts with # is skipped as a comment, though it has the table's ` +
          `${counted(line.count, "cell")}; if it is a row, put its first cell in quotes`,
      );
    }
    return false;
  }

  /** Two stray quotes make one cell of the lines between them, each of which is a whole row. */
  private doubtQuotes(line: Tokenizer): void {
    if (this.context.options.quotes || this.doubted.has(JOINED_LINES)) return;
    const delimiter = String.fromCharCode(this.delimiter);
    const isRow = (text: string): boolean => hasShape(text.split(delimiter), this.numeric);
    if (this.numeric.length > 1 && line.rawLines().every(isRow))
      this.doubt(line.place(), JOINED_LINES);
  }

  /** Each doubt is told once, at its first place. */
  private doubt(place: string, cause: string): void {
    if (!this.doubted.has(cause)) this.context.warn(`${place}: ${cause}`);
    this.doubted.add(cause);
  }
}

const PADDING =
  "--missing makes elements of several rows of empty cells; delete them if they are padding";

export const JOINED_LINES =
  "a quote joins this line to later ones that look like rows; --no-quotes reads quotes as plain " +
  "text, and --quotes confirms the join";
