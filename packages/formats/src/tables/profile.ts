import type { ReadContext } from "../base/context.ts";
import type { Column, Evidence } from "../guesses/evidence.ts";
import { wordsOf } from "../guesses/names.ts";
import { isAmbiguous, PROBABLY_POINT } from "../text/numbers.ts";
import { parsePoint } from "../text/points.ts";
import { commonest, share } from "../text/sample.ts";
import { columnLabel, flagValue, shortName } from "./names.ts";
import { eachRow, type Table } from "./table.ts";
import { isList, isMissing, listOf, numberOf, textOf } from "./values.ts";

const SAMPLE_ROWS = 1000;
const SAMPLE_VALUES = 100_000;
const LEAST_SAMPLE_ROWS = 10;
/** Shorter strings of 0 and 1 are numbers, unless the job wants sets and one starts with 0. */
const LEAST_BITS = 8;

interface Sampled extends Pick<Column, "cells" | "numbers" | "firstGap"> {
  blanks: number;
}

type Shape = Pick<Column, "kind" | "width">;

/** Reads the first rows of these columns, and of the given id. */
export async function evidenceOf(
  table: Table,
  free: number[],
  givenId: number | undefined,
  context: ReadContext,
): Promise<Evidence> {
  const positions = givenId === undefined ? free : [...free, givenId];
  const { samples, rows } = await sampleColumns(table, positions);
  const columns = positions.map((position, i): Column => {
    const { blanks, ...sample } = samples[i];
    const name = table.named ? table.names[position] : undefined;
    const shape = shapeOf(sample, context.prefer === "sets");
    return {
      ...sample,
      ...shape,
      position,
      name,
      words: wordsOf(name ?? ""),
      shortName: shortName(table, position),
      label: columnLabel(table, position),
      flagValue: flagValue(table, position),
      isKey: blanks <= rows / 10 && isKey(sample.cells, shape),
      separators: shape.kind === "text" ? separatorsOf(sample.cells) : undefined,
      isPartition: table.partitions?.includes(table.names[position]) ?? false,
    };
  });
  return {
    name: table.name,
    names: table.named ? table.names : [],
    columns: columns.slice(0, free.length),
    givenId: columns.at(free.length),
    rows,
    isArray: table.isMatrix ?? false,
  };
}

async function sampleColumns(
  table: Table,
  columns: number[],
): Promise<{ samples: Sampled[]; rows: number }> {
  const samples = columns.map((): Sampled => ({ cells: [], numbers: [], blanks: 0 }));
  let rows = 0;
  let size = 0;
  await eachRow(
    table,
    (row) => {
      for (const [i, sample] of samples.entries()) {
        const number = row.number(columns[i]);
        const cell = row.value(columns[i]);
        if (Number.isNaN(number) && isMissing(cell)) {
          sample.firstGap ??= row.place();
          // NA and - are words too.
          if (typeof cell !== "string" || cell.trim() === "") sample.blanks++;
          continue;
        }
        const list = Number.isNaN(number) ? listOf(cell) : undefined;
        sample.cells.push(list ?? cell);
        sample.numbers.push(number);
        size += list?.length ?? 1;
      }
      return ++rows < SAMPLE_ROWS && (size < SAMPLE_VALUES || rows < LEAST_SAMPLE_ROWS);
    },
    columns,
  );
  return { samples, rows };
}

function shapeOf({ cells, numbers }: Omit<Sampled, "blanks">, preferSets: boolean): Shape {
  if (cells.length === 0) return { kind: "empty", width: 1 };
  if (parsePoint(cells[0]) && share(cells, (cell) => !!parsePoint(cell)) > 0.5)
    return { kind: "point", width: 2 };
  const lists = cells.filter(isList);
  if (lists.length >= cells.length / 2) return listKind(lists, preferSets);
  const width = bitCount(cells);
  const hasLeadingZero = width > 1 && cells.some((cell) => textOf(cell).trim().startsWith("0"));
  if (width >= LEAST_BITS || (preferSets && hasLeadingZero)) return { kind: "bits", width };
  const texts = cells.filter((cell, i) => Number.isNaN(numbers[i]) && !isAmbiguous(textOf(cell)));
  return { kind: texts.length <= cells.length / 2 ? "number" : "text", width: 1 };
}

/** The usual length of the cells if they are text made of 0 and 1, and otherwise 0. */
function bitCount(cells: unknown[]): number {
  if (!cells.every((cell) => typeof cell === "string" && /^\s*[01]+\s*$/.test(cell))) return 0;
  const lengths = cells.map((cell) => textOf(cell).trim().length);
  const width = commonest(lengths);
  return share(lengths, (length) => length === width) > 0.5 ? width : 0;
}

/**
 * Lists of whole numbers can be either: they are sets if their lengths vary, or if sets are wanted
 * and they can be.
 */
function listKind(lists: ArrayLike<unknown>[], preferSets: boolean): Shape {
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

function isKey(cells: unknown[], { kind }: Shape): boolean {
  if (kind === "number") return new Set(cells).size === cells.length;
  if (kind !== "text") return false;
  return new Set(cells.map(textOf)).size === cells.length;
}

function separatorsOf(cells: unknown[]): Column["separators"] {
  const isCommon = (pattern: RegExp): boolean =>
    share(cells, (cell) => pattern.test(textOf(cell))) > 0.2;
  if (isCommon(/^[^{]*[|;]/)) return "sure";
  return isCommon(/^[^{]*,/) ? "commas" : undefined;
}
