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
    // Both the name and the size of the numbers say so.
    role: "a time",
    verdict: "leave out",
    applies: (column) => isTimeName(column.words) && (isUnixTime(column) || isPackedDate(column)),
  },
  {
    // The name says so.
    role: "id-like",
    verdict: "leave out",
    idSign: "name",
    applies: (column) =>
      lacksFractions(column) &&
      (isIdName(column.name ?? "") ||
        endsInId(column.words) ||
        (isSerialName(column.words) && column.isKey)),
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
    // The name is like an id's, but the values repeat.
    role: "a serial number",
    verdict: "leave out and warn",
    applies: (column) => isSerialName(column.words) && lacksFractions(column),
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
      column.name === undefined &&
      numbers.length > 2 &&
      (column === numbers[0] || column === numbers.at(-1)) &&
      column.numbers.every(Number.isInteger) &&
      distinctCells(column) <= column.cells.length / LEAST_ROWS_PER_CLASS &&
      numbers.every((other) => other === column || !lacksFractions(other)),
  },
];

const LAST_YEAR = 2100;
const LEAST_VECTOR_COLUMNS = 16;
const LEAST_ROWS_PER_CLASS = 4;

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

/** Points on a line or a grid count up too. */
function countsRows(column: Column): boolean {
  return isCounter(column) && !isCoordinateName(column.name ?? "");
}

/** Seconds, milliseconds, microseconds and nanoseconds. */
const TIME_UNITS = [1, 1e3, 1e6, 1e9];

function isWithinYears({ numbers }: Column, first: number, last: number): boolean {
  const [from, to] = [first, last].map((year) => Date.UTC(year, 0) / 1000);
  return TIME_UNITS.some((unit) =>
    numbers.every((number) => number >= from * unit && number <= to * unit),
  );
}

/** Counted from 1970. Earlier dates are negative, but pandas writes them as whole days. */
function isUnixTime(column: Column): boolean {
  const day = 86_400_000;
  const isDays = column.numbers.every((number) => number % day === 0);
  return isWithinYears(column, 1973, LAST_YEAR) || (isDays && column.numbers.some(Boolean));
}

/** Such as 20240301. */
function isPackedDate({ numbers }: Column): boolean {
  return numbers.every((number) => /^(19|20)\d\d[01]\d[0-3]\d(\d{6})?$/.test(String(number)));
}
