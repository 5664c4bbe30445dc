// The columns that hold numbers but are no measurements, and so are no features by default.
import {
  type Column,
  distinctCells,
  type Evidence,
  isCounter,
  lacksFractions,
} from "./evidence.ts";
import {
  endsInId,
  isCodeName,
  isCoordinateName,
  isIdName,
  isIndexName,
  isLabelName,
  isSerialName,
  isTimeName,
  numberedStem,
} from "./names.ts";
import { isMidnights, isPackedDate, isWithinYears } from "./times.ts";

export interface ColumnRule {
  /** What the column is, for messages. */
  role: string;
  verdict: "leave out" | "leave out and warn" | "keep and warn";
  /** Why the column could name the rows: its name, its digits, or some weaker hint. */
  idSign?: "name" | "digits" | "hint";
  applies(column: Column, table: Surroundings): boolean;
}

/** What is known of the other columns. */
interface Surroundings {
  /** The positions of the columns that `--output` added. */
  own: number[];
  numbers: Column[];
  /** The commonest stem of numbered names such as `emb_0`, and the number of columns with it. */
  family: { stem?: string; size: number };
}

/** The first rule that applies decides. */
const RULES: ColumnRule[] = [
  {
    // An output of greedi's starts with rank, index and gain.
    role: "greedi's own",
    verdict: "leave out",
    applies: ({ position }, { own }) => own.includes(position),
  },
  {
    role: "a folder's name",
    verdict: "leave out",
    applies: ({ isPartition }) => isPartition,
  },
  {
    // Both the name and the size of the numbers say so, or every one of them is a midnight.
    role: "a time",
    verdict: "leave out",
    applies: (column) =>
      isMidnights(column) ||
      (isTimeName(column.words) &&
        (isWithinYears(column, 1973, LAST_YEAR) || isPackedDate(column))),
  },
  {
    // The name says so.
    role: "id-like",
    verdict: "leave out",
    idSign: "name",
    applies: (column) =>
      lacksFractions(column) &&
      (isIdName(column.name ?? "") || (isLikeIdName(column) && column.isKey)),
  },
  {
    role: "a code",
    verdict: "leave out",
    idSign: "hint",
    applies: (column) => isCodeName(column.words) && lacksFractions(column),
  },
  {
    // A saved index. A column called "row" whose values repeat is a place on a grid.
    role: "id-like",
    verdict: "leave out",
    idSign: "hint",
    applies: (column) =>
      column.name !== undefined &&
      isIndexName(column.name) &&
      lacksFractions(column) &&
      (column.isKey || column.words.join() !== "row"),
  },
  {
    role: "a label",
    verdict: "leave out",
    applies: ({ words }) => isLabelName(words),
  },
  {
    // No measurement has leading zeros, or sixteen digits before its decimal point.
    role: "id-like",
    verdict: "leave out",
    idSign: "digits",
    applies: (column) =>
      column.kind === "number" &&
      lacksFractions(column) &&
      column.cells.some(
        (cell) => typeof cell !== "number" && /^(0\d+|-?\d{16,})$/.test(String(cell).trim()),
      ),
  },
  {
    // It counts from 0 or 1, or from a number too large for an age or a year.
    role: "id-like",
    verdict: "leave out",
    idSign: "hint",
    applies: (column) => {
      const [first] = column.numbers;
      return countsRows(column) && (first === 0 || first === 1 || first > LAST_YEAR);
    },
  },
  {
    // It counts from elsewhere, and its name does not explain that.
    role: "a row counter",
    verdict: "leave out and warn",
    idSign: "hint",
    applies: (column) =>
      countsRows(column) && !column.words.some((word) => /^(year|yr|age)$/.test(word)),
  },
  {
    // The name is like an id's, but the values repeat. 0 and 1 alone are a yes or a no.
    role: "an id",
    verdict: "leave out and warn",
    idSign: "hint",
    applies: (column) =>
      column.kind === "number" &&
      isLikeIdName(column) &&
      lacksFractions(column) &&
      column.numbers.some((number) => number > 1),
  },
  {
    // With no header, distinct whole numbers before columns of fractions, as in a shuffled index.
    role: "an id",
    verdict: "leave out and warn",
    idSign: "hint",
    applies: (column, { numbers }) =>
      column.position === 0 &&
      column.isKey &&
      column.cells.length >= LEAST_DISTINCT_IDS &&
      standsOut(column, numbers),
  },
  {
    // Only the size of the numbers says so. In seconds they could as well be bytes or money.
    role: "a time",
    verdict: "leave out and warn",
    applies: (column) => isWithinYears(column, 2005, 2035),
  },
  {
    // One of a few other columns beside many such as emb_0, emb_1 and so on.
    role: "no part of the vector beside it",
    verdict: "leave out and warn",
    applies: ({ name }, { family, numbers }) =>
      family.size >= Math.max(LEAST_VECTOR_COLUMNS, 0.8 * numbers.length) &&
      numberedStem(name ?? "") !== family.stem,
  },
  {
    // A y beside x1, x2 and so on.
    role: "a label",
    verdict: "keep and warn",
    applies: ({ words }, { family }) =>
      words.join() === "y" && family.size > 1 && /^x_?$/i.test(family.stem ?? ""),
  },
  {
    // With no header, a first or last column of a few whole numbers beside columns of fractions.
    role: "a label",
    verdict: "keep and warn",
    applies: (column, { numbers }) =>
      (column === numbers[0] || column === numbers.at(-1)) &&
      distinctCells(column) <= column.cells.length / LEAST_ROWS_PER_CLASS &&
      standsOut(column, numbers),
  },
];

const LAST_YEAR = 2100;
const LEAST_VECTOR_COLUMNS = 16;
const LEAST_ROWS_PER_CLASS = 4;
const LEAST_DISTINCT_IDS = 10;

/** The rule that applies to each column of numbers or text, where one does. */
export function columnRules({ columns, names, isArray }: Evidence): Map<Column, ColumnRule> {
  const rules = new Map<Column, ColumnRule>();
  if (isArray) return rules;
  const numbers = columns.filter(({ kind }) => kind === "number");
  const table = { own: ownColumns(names), numbers, family: familyOf(numbers) };
  const textRules = RULES.filter(({ idSign }) => idSign);
  for (const column of columns) {
    const candidates = column.kind === "number" ? RULES : column.kind === "text" ? textRules : [];
    const rule = candidates.find(({ applies }) => applies(column, table));
    if (rule) rules.set(column, rule);
  }
  return rules;
}

/** An output that was read as an input has the columns twice, the later run's with a prefix. */
export function ownColumns(names: string[]): number[] {
  const plain = names.map((name) => name.replace(/^(greedi_)+/, ""));
  const own: number[] = [];
  for (const start of plain.keys()) {
    if (plain[start] !== "rank" || plain[start + 1] !== "index" || plain[start + 2] !== "gain")
      continue;
    own.push(start, start + 1, start + 2);
    for (let next = start + 3; /^cluster_(size|weight)$/.test(plain[next]); next++) own.push(next);
  }
  return own;
}

function familyOf(columns: Column[]): Surroundings["family"] {
  const stems = columns.map(({ name }) => numberedStem(name ?? ""));
  const numbered = stems.filter((stem) => stem !== undefined);
  const counts = new Map<string, number>();
  let best: Surroundings["family"] = { size: 0 };
  for (const stem of numbered) {
    const size = (counts.get(stem) ?? 0) + 1;
    counts.set(stem, size);
    if (size > best.size) best = { stem, size };
  }
  return best;
}

function isLikeIdName({ words }: Column): boolean {
  return endsInId(words) || isSerialName(words);
}

/** In a table with no header, the only whole numbers among several columns of fractions. */
function standsOut(column: Column, numbers: Column[]): boolean {
  return (
    column.name === undefined &&
    numbers.length > 2 &&
    column.numbers.every(Number.isInteger) &&
    numbers.every((other) => other === column || !lacksFractions(other))
  );
}

/** Points on a line or a grid count up too. */
function countsRows(column: Column): boolean {
  return isCounter(column) && !isCoordinateName(column.name ?? "");
}
