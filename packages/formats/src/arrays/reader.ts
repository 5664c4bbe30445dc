import type { DenseRows } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { rowsPerBatch } from "../base/limits.ts";
import { counted, figure, refusal } from "../base/messages.ts";
import { namesColumns } from "../base/options.ts";
import { evenRanges, type InputRange, rangesOfParts } from "../base/ranges.ts";
import { nameOf } from "../io/file.ts";
import { tableReader } from "../tables/batches.ts";
import { concatTables } from "../tables/concat.ts";
import type { Reader } from "../tables/reader.ts";
import { blockCursor, positionNames, rowPlace, type Table } from "../tables/table.ts";
import { fieldTypeOf, valueTypeOf } from "./column-type.ts";
import { asNumbers, type Decoded } from "./dtype.ts";
import { checkFinite } from "./finite.ts";
import type { Block, RecordField, StoredArray } from "./npy.ts";

const RANGE_BYTES = 32 * 2 ** 20;

/** Plain matrices pass straight through. An array whose columns matter is read as a table. */
export async function arrayReader(arrays: StoredArray[], context: ReadContext): Promise<Reader> {
  const [first] = arrays;
  const isMatrix = ({ fields }: StoredArray): boolean =>
    fields[0].name === undefined && !fields[0].dtype.isText;
  if (!arrays.every(isMatrix) || namesColumns(context.options) || context.columns.length > 0) {
    return tableReader(concatTables(arrays.map(arrayTable), context), context);
  }
  const { width } = first.fields[0];
  for (const { name, fields } of arrays) {
    if (fields[0].width === width) continue;
    throw refusal(
      name,
      `it has ${counted(fields[0].width, "column")}, but ${first.name} has ${figure(width)}`,
    );
  }
  context.notice(`${nameOf(arrays)}: read as ${first.description}`);
  const { dtype } = first.fields[0];
  const isOneType = arrays.every(({ fields }) => fields[0].dtype.name === dtype.name);
  const matrices = arrays.flatMap(({ matrix }) => matrix ?? []);
  const ranges = (bytes = RANGE_BYTES): Promise<InputRange[] | undefined> =>
    rangesOfParts(matrices, ({ count, rowBytes }) => evenRanges(count, bytes / rowBytes));
  return {
    ...(matrices.length === arrays.length && { matrices, ranges }),
    valueType: isOneType ? valueTypeOf(dtype) : undefined,
    // Tasks read a matrix's rows by themselves, so a range here always goes to its file's end.
    async *batches(range) {
      for (const array of range ? [arrays[range.part]] : arrays) {
        let start = range?.start ?? 0;
        for await (const { count, fields } of array.blocks(undefined, start)) {
          const rows: DenseRows = {
            kind: "dense",
            count,
            width,
            values: asNumbers(fields[0] as Float64Array),
          };
          checkFinite(rows, array.name, start, context.options.missing !== undefined);
          start += count;
          yield { rows, columns: [] };
        }
      }
    },
  };
}

/** The fields of a structured array are its columns, and so are the positions of a matrix. */
export function arrayTable(array: StoredArray): Table {
  const { name, description, fields } = array;
  if (fields[0].name !== undefined) return fieldTable(name, description, [array]);
  const [{ width, dtype }] = fields;
  const names = positionNames(width);
  const type = valueTypeOf(dtype);
  return {
    name,
    description,
    names,
    declared: new Map(names.map((position) => [position, { path: [`column_${position}`], type }])),
    named: false,
    isMatrix: !dtype.isText,
    async *cursors() {
      let passed = 0;
      for await (const { count, fields } of array.blocks()) {
        const start = passed;
        passed += count;
        yield blockCursor(
          count,
          (row, i) => fields[0][row * width + i],
          (row) => rowPlace(name, start + row),
        );
      }
    },
  };
}

/** The named fields of arrays of one length, side by side. */
export function fieldTable(name: string, description: string, arrays: StoredArray[]): Table {
  const fields = arrays.flatMap((array) => array.fields);
  const rows = rowsPerBatch(fields.reduce((sum, { width, dtype }) => sum + width * dtype.bytes, 0));
  const names = fields.map((field) => field.name as string);
  return {
    name,
    description,
    names,
    declared: new Map(
      names.map((own, i) => [own, { path: [own], type: fieldTypeOf(fields[i]).type }]),
    ),
    named: true,
    async *cursors() {
      const streams = arrays.map((array) => array.blocks(rows));
      try {
        for (let start = 0; ; start += rows) {
          const blocks: Block[] = [];
          for (const stream of streams) blocks.push((await stream.next()).value);
          if (!blocks[0]) return;
          const cells = blocks
            .flatMap((block) => block.fields)
            .map((values, i) => cellsOf(fields[i], values));
          yield blockCursor(
            blocks[0].count,
            (row, i) => cells[i](row),
            (row) => rowPlace(name, start + row),
          );
        }
      } finally {
        await Promise.all(streams.map((stream) => stream.return(undefined)));
      }
    },
  };
}

function cellsOf(field: RecordField, values: Decoded): (row: number) => unknown {
  const { isScalar, width } = field;
  const { cellOf } = fieldTypeOf(field);
  if (cellOf) return (row) => cellOf(values[row]);
  if (isScalar) return (row) => values[row];
  if (Array.isArray(values)) return (row) => values.slice(row * width, (row + 1) * width);
  const numbers = asNumbers(values);
  return (row) => numbers.subarray(row * width, (row + 1) * width);
}
