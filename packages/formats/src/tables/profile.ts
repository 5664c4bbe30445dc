import { isAmbiguous, PROBABLY_POINT } from "../text/numbers.ts";
import { commonest, share } from "../text/sample.ts";
import { isIdName, isIndexName } from "./names.ts";
import { eachRow, type Table } from "./table.ts";
import { isMissing, listOf, numberOf, textOf } from "./values.ts";

const SAMPLE_ROWS = 1000;
const SAMPLE_VALUES = 100_000;
const LEAST_SAMPLE_ROWS = 10;

/** What a column holds, going by most of its first cells, so that one bad cell does not change it. */
export interface Profile {
  kind: "number" | "vector" | "tags" | "text" | "empty";
  /** The length of a vector. */
  width: number;
  /** Why its numbers may be ids, not measurements. */
  idSign?: "name" | "digits" | "counter";
  /** Short, seldom blank and never repeated. */
  isKey: boolean;
  /** Text such as `red|blue`, or `red, blue`, which may be prose as well. */
  separators?: "sure" | "commas";
  /** Where its first missing cell is. */
  firstGap?: string;
}

export async function profilesOf(
  table: Table,
  columns: number[],
  preferSets: boolean,
): Promise<Map<number, Profile>> {
  const values = columns.map((): unknown[] => []);
  const numbers = columns.map((): number[] => []);
  const gaps: string[] = [];
  const blanks = columns.map(() => 0);
  let rows = 0;
  let size = 0;
  await eachRow(
    table,
    (row) => {
      for (const [i, column] of columns.entries()) {
        const number = row.number(column);
        const cell = row.value(column);
        if (Number.isNaN(number) && isMissing(cell)) {
          gaps[i] ??= row.place();
          // NA and - are words too.
          if (typeof cell !== "string" || cell.trim() === "") blanks[i]++;
          continue;
        }
        const list = Number.isNaN(number) ? listOf(cell) : undefined;
        values[i].push(list ?? cell);
        numbers[i].push(number);
        size += list?.length ?? 1;
      }
      return ++rows < SAMPLE_ROWS && (size < SAMPLE_VALUES || rows < LEAST_SAMPLE_ROWS);
    },
    columns,
  );
  return new Map(
    columns.map((column, i) => {
      const name = table.named ? table.names[column] : undefined;
      const profile = profileOf(values[i], numbers[i], preferSets);
      const idSign = table.isMatrix ? undefined : idSignOf(name, values[i], numbers[i], profile);
      return [
        column,
        { ...profile, idSign, isKey: profile.isKey && blanks[i] <= rows / 10, firstGap: gaps[i] },
      ];
    }),
  );
}

function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

function profileOf(values: unknown[], numbers: number[], preferSets: boolean): Profile {
  const plain = { width: 1, isKey: false };
  if (values.length === 0) return { ...plain, kind: "empty" };
  const lists = values.filter(isList);
  if (lists.length >= values.length / 2) return { ...plain, ...listKind(lists, preferSets) };
  const texts = values.filter((_, i) => Number.isNaN(numbers[i])).map(textOf);
  if (texts.filter((text) => !isAmbiguous(text)).length <= values.length / 2) {
    return { ...plain, kind: "number", isKey: new Set(values).size === values.length };
  }
  const isCommon = (pattern: RegExp): boolean => share(texts, (text) => pattern.test(text)) > 0.2;
  return {
    ...plain,
    kind: "text",
    isKey:
      new Set(values.map(textOf)).size === values.length &&
      texts.every((text) => text.length <= 256),
    separators: isCommon(/^[^{]*[|;]/) ? "sure" : isCommon(/^[^{]*,/) ? "commas" : undefined,
  };
}

/** Lists of whole numbers can be either: they are sets if their lengths vary, or if sets are wanted and they can be. */
function listKind(
  lists: ArrayLike<unknown>[],
  preferSets: boolean,
): Pick<Profile, "kind" | "width"> {
  const width = commonest(lists.map(({ length }) => length).filter(Boolean));
  if (width === 0) return { kind: "empty", width: 1 };
  if (ArrayBuffer.isView(lists[0])) return { kind: "vector", width };
  const rows = lists.map((list) => Array.from(list).filter((element) => !isMissing(element)));
  const elements = rows.flat();
  if (share(elements, (element) => typeof element === "object") > 0.5)
    return { kind: "text", width: 1 };
  const numbers = elements
    .map((element) => numberOf(element, PROBABLY_POINT))
    .filter((n) => !Number.isNaN(n));
  if (numbers.length < elements.length / 2) return { kind: "tags", width };
  if (numbers.some((number) => number < 0 || !Number.isInteger(number)))
    return { kind: "vector", width };
  const strays = lists.filter(({ length }) => length !== width).length;
  const repeats = share(rows, (row) => new Set(row).size < row.length) > 0.5;
  const varies = strays > Math.max(1, lists.length / 10);
  return { kind: varies || (preferSets && !repeats) ? "tags" : "vector", width };
}

function idSignOf(
  name: string | undefined,
  values: unknown[],
  numbers: number[],
  profile: Profile,
): Profile["idSign"] {
  if (profile.kind !== "number" && profile.kind !== "text") return undefined;
  const hasFractions = share(numbers, (number) => number % 1 !== 0 && !Number.isNaN(number)) > 0.5;
  if (hasFractions) return undefined;
  if (
    name !== undefined &&
    !isIndexName(name) &&
    (isIdName(name) || (profile.isKey && /id$/i.test(name)))
  )
    return "name";
  if (name !== undefined && isIndexName(name)) return "counter";
  if (profile.kind === "text") return undefined;
  const isCode = (value: unknown): boolean =>
    typeof value !== "number" && /^(0\d+|-?\d{16,})$/.test(String(value).trim());
  if (values.some(isCode)) return "digits";
  const counts = numbers.length >= 5 && numbers.every((number, row) => number === numbers[0] + row);
  return counts && (numbers[0] === 0 || numbers[0] === 1) ? "counter" : undefined;
}
