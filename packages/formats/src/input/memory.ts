import { type DenseRows, type DenseValues, UsageError } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { rowsPerBatch } from "../base/limits.ts";
import { counted, figure, quoted, refusal } from "../base/messages.ts";
import { SetBuilder } from "../items/builder.ts";
import { Items } from "../items/items.ts";
import { numberFault } from "../tables/cells.ts";
import { UnknownColumnError } from "../tables/names.ts";
import type { Reader } from "../tables/reader.ts";
import { blockCursor, rowPlace, type Table } from "../tables/table.ts";
import { type Source, sourceOf } from "./source.ts";
import type { Weights } from "./weights.ts";

const NAME = "the data";
/** The ids travel as one more attribute. */
const IDS = "(ids)";

type Item = string | number;

/**
 * Vectors, as rows of numbers or as one flat array with its `width`. Or sets: `Set`s, rows of
 * strings, or `{ sets }`, which is how rows of numbers are told to be sets.
 */
export type ArrayData =
  | readonly ArrayLike<number>[]
  | { values: ArrayLike<number>; width: number }
  | readonly (ReadonlySet<Item> | readonly string[])[]
  | { sets: readonly Iterable<Item>[] };

export interface ArrayOptions {
  /** One for each row. */
  ids?: ArrayLike<Item>;
  /** Columns for quotas and budgets, each with one value for each row. */
  attributes?: Record<string, ArrayLike<Item>>;
  /** An item that is not here weighs 1. */
  itemWeights?: Record<string, number> | ReadonlyMap<Item, number>;
}

export function arrayDataset(
  data: ArrayData,
  { ids, attributes, itemWeights }: ArrayOptions = {},
): Source {
  const columns = Object.entries({ ...attributes, ...(ids && { [IDS]: ids }) });
  return sourceOf({
    name: NAME,
    paths: [],
    options: { idColumn: ids && IDS },
    reader: async (context) => readerOf(data, context),
    ...(columns.length > 0 && { attributes: async () => attributeTable(columns, countOf(data)) }),
    ...(itemWeights && { weights: async () => weightsOf(itemWeights) }),
  });
}

function isRows(data: ArrayData): data is Extract<ArrayData, readonly unknown[]> {
  return Array.isArray(data);
}

function countOf(data: ArrayData): number {
  if (isRows(data)) return data.length;
  if (Array.isArray((data as { sets?: unknown } | null)?.sets))
    return (data as { sets: unknown[] }).sets.length;
  const { values, width } = (data ?? {}) as { values?: ArrayLike<number>; width: number };
  if (typeof values !== "object" || values === null) {
    throw new UsageError("the data must be an array of rows, { values, width } or { sets }");
  }
  if (Number.isInteger(width) && width > 0 && values.length % width === 0)
    return values.length / width;
  throw refusal(NAME, `${counted(values.length, "value")} do not make rows of width ${width}`);
}

function readerOf(data: ArrayData, { columns, prefer }: ReadContext): Reader {
  const count = countOf(data);
  if (columns.length > 0)
    throw new UnknownColumnError(
      `the column ${quoted(columns[0].name)} must be among the attributes`,
      columns[0].name,
    );
  if (!isRows(data)) {
    if ("sets" in data) return setReader(data.sets);
    const { values, width } = data;
    return vectorReader(count, width, values, (row, column) => values[row * width + column]);
  }
  const bad = data.findIndex(
    (row) => !(row instanceof Set || Array.isArray(row) || ArrayBuffer.isView(row)),
  );
  if (bad >= 0)
    throw refusal(rowPlace(NAME, bad), "a row must be an array, a typed array or a Set");
  const rows = data as readonly ArrayLike<number>[];
  const first: unknown = rows.find((row) => row.length !== 0);
  const ragged = rows.findIndex((row) => row.length !== rows[0].length);
  const isItems = (row: ArrayLike<number>): boolean => Array.from(row).every(Number.isInteger);
  const isRepeating = (row: ArrayLike<number>): boolean =>
    new Set(Array.from(row)).size < row.length;
  const isNumberedSets =
    prefer === "sets" && rows.every(isItems) && (ragged >= 0 || !rows.some(isRepeating));
  if (
    !first ||
    first instanceof Set ||
    typeof (first as unknown[])[0] === "string" ||
    isNumberedSets
  ) {
    return setReader(data as readonly Iterable<Item>[]);
  }
  if (ragged >= 0) {
    const cause =
      `it has ${counted(rows[ragged].length, "number")}, ` +
      `but the first row has ${figure(rows[0].length)}`;
    throw refusal(rowPlace(NAME, ragged), `${cause} (pass { sets } if the rows are sets)`);
  }
  const isUniform = rows.every((row) => row.constructor === rows[0].constructor);
  return vectorReader(
    count,
    rows[0].length,
    isUniform ? rows[0] : [],
    (row, column) => rows[row][column],
  );
}

/**
 * The batches are copies in the type of `example`, so the caller's arrays are never changed or
 * transferred.
 */
function vectorReader(
  count: number,
  width: number,
  example: unknown,
  at: (row: number, column: number) => unknown,
): Reader {
  const Values =
    example instanceof Uint8Array
      ? Uint8Array
      : example instanceof Float32Array
        ? Float32Array
        : Float64Array;
  const most = rowsPerBatch(width * Values.BYTES_PER_ELEMENT);
  return {
    async *batches() {
      for (let start = 0; start < count; start += most) {
        const end = Math.min(count, start + most);
        const values: DenseValues = new Values((end - start) * width);
        for (let row = start, p = 0; row < end; row++) {
          for (let column = 0; column < width; column++) {
            const value = at(row, column);
            if (typeof value !== "number" || !Number.isFinite(value)) {
              const cause = numberFault(value, typeof value === "number" ? value : NaN);
              throw refusal(`${rowPlace(NAME, row)}, column ${column + 1}`, cause);
            }
            values[p++] = value;
          }
        }
        const rows: DenseRows = { kind: "dense", count: end - start, width, values };
        yield { rows, columns: [], progress: end / count };
      }
    },
  };
}

function setReader(sets: readonly Iterable<Item>[]): Reader {
  const items = new Items(NAME);
  return {
    itemName: (item) => items.name(item),
    async *batches() {
      const builder = new SetBuilder(items);
      for (const [index, set] of sets.entries()) {
        if (typeof set !== "object" || !set?.[Symbol.iterator])
          throw refusal(rowPlace(NAME, index), "it is not a set or an array");
        for (const item of set) {
          if (typeof item !== "string" && typeof item !== "number") {
            throw refusal(rowPlace(NAME, index), "an item must be a string or a number");
          }
          builder.add(items.ofName(String(item)));
        }
        builder.endRow();
        const progress = (index + 1) / sets.length;
        if (builder.isFull() || progress === 1)
          yield { rows: builder.take(), columns: [], progress };
      }
    },
  };
}

function attributeTable(columns: [string, ArrayLike<Item>][], count: number): Table {
  for (const [name, { length }] of columns) {
    if (length === count) continue;
    const what = name === IDS ? "the ids" : `the attribute ${quoted(name)}`;
    throw refusal(what, `got ${counted(length, "value")} for ${counted(count, "row")}`);
  }
  return {
    name: "the attributes",
    description: "arrays",
    names: columns.map(([name]) => name),
    named: true,
    async *cursors() {
      yield blockCursor(
        count,
        (row, column) => columns[column][1][row],
        (row) => rowPlace("the attributes", row),
      );
    },
  };
}

function weightsOf(given: NonNullable<ArrayOptions["itemWeights"]>): Weights {
  const name = "the item weights";
  const entries: [Item, number][] = given instanceof Map ? [...given] : Object.entries(given);
  const bad = entries.find(([, weight]) => !Number.isFinite(weight) || weight < 0);
  if (bad)
    throw refusal(
      name,
      `${quoted(String(bad[0]))} weighs ${bad[1]}, but a weight is a finite number, 0 or more`,
    );
  return {
    name,
    byItem: new Map(entries.map(([item, weight]) => [String(item).normalize(), weight])),
  };
}
