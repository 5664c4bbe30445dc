/**
 * This folder holds the guesses that greedi makes about a file. The readers gather evidence, such
 * as the names and the first cells of a table, and the rules here decide. They read no file.
 *
 * Every rule keeps to one policy. Where the file settles a question, the rule answers it in
 * silence. Where the evidence is weaker and the guess could change the picks, the rule warns and
 * names the flag that settles it. Once that flag is given, the rule has nothing to say.
 */

/** A column of a table, going by its first cells. */
export interface Column {
  position: number;
  /** Undefined if the table has no header. */
  name?: string;
  /** The words of its name, in lower case. */
  words: string[];
  /** What messages call it: in a list, in a sentence, and after a flag. */
  shortName: string;
  label: string;
  flagValue: string;
  /** That of most of its cells, so that one bad cell does not change it. */
  kind: "number" | "vector" | "bits" | "point" | "tags" | "text" | "empty";
  /** The length of a vector or of a string of bits. */
  width: number;
  /** The cells that are not missing. Those that spell a list are given as lists. */
  cells: unknown[];
  /** The same cells as numbers, with NaN for the others. */
  numbers: number[];
  /** Seldom blank and never repeated. */
  isKey: boolean;
  /** Text such as `red|blue`, or `red, blue`, which may be prose as well. */
  separators?: "sure" | "commas";
  /** Where its first missing cell is. */
  firstGap?: string;
  /** Its values come from the names of folders. */
  isPartition: boolean;
}

/** The first rows of a table. */
export interface Evidence {
  /** What messages call the table. */
  name: string;
  /** The names of all its columns. Empty if it has no header. */
  names: string[];
  /** The columns that the options neither exclude nor use for something else. */
  columns: Column[];
  /** The column that `--id-column` names. */
  givenId?: Column;
  /** The number of rows seen, which may be fewer than the table has. */
  rows: number;
  /** It is a plain array, every column of which is a feature. */
  isArray: boolean;
}

/** The columns that a rule takes for the data. */
export interface Choice {
  features: Column[];
  /** The column that names the rows. */
  id?: Column;
  /** The one feature is a list that has the longitude first. */
  isLongitudeFirst?: boolean;
}

/** Most of the cells are whole numbers, or are no numbers at all. */
export function lacksFractions({ numbers }: Column): boolean {
  const fractions = numbers.filter((number) => !Number.isNaN(number) && number % 1 !== 0);
  return fractions.length <= numbers.length / 2;
}

const LEAST_COUNTED_ROWS = 5;

/** Each number is one more than the one above, over more rows than chance would explain. */
export function isCounter({ numbers }: Column): boolean {
  return (
    numbers.length >= LEAST_COUNTED_ROWS &&
    Number.isInteger(numbers[0]) &&
    numbers.every((number, row) => number === numbers[0] + row)
  );
}

export function distinctCells({ cells }: Column): number {
  return new Set(cells).size;
}
