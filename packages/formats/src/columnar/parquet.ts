import {
  type FileMetaData,
  parquetMetadataAsync,
  parquetSchema,
  type RowGroup,
  type SchemaTree,
} from "hyparquet";
import { assembleNested } from "hyparquet/src/assemble.js";
import { DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { getTreePath } from "hyparquet/src/schema.js";
import type { ColumnMetaData, DecodedArray } from "hyparquet/src/types.js";
import { LIMITS } from "../base/limits.ts";
import { explained, refusal } from "../base/messages.ts";
import type { InputRange } from "../base/ranges.ts";
import type { InputFile } from "../io/file.ts";
import { type Handle, readRange } from "../io/handle.ts";
import { blockCursor, rowPlace, type Table } from "../tables/table.ts";
import { pagesOf } from "./parquet-pages.ts";
import { parquetType } from "./parquet-types.ts";

const RANGE_BYTES = 8 * 2 ** 20;
const DAMAGED = "the Parquet file is damaged, cut short or of a kind that cannot be read";

/**
 * Read page by page, from hyparquet's parts. Its own readers decode a whole row group at once, and
 * a row group of embeddings is often the whole file.
 */
export async function parquetTable(file: InputFile): Promise<Table> {
  const { metadata, schema } = await footerOf(file);
  const columns = schema.children.flatMap(structLeaves);
  return {
    name: file.name,
    description: "Parquet",
    names: columns.map(({ path }) => path.join(".")),
    named: true,
    declared: new Map(
      columns.map((node) => [node.path.join("."), { path: node.path, type: parquetType(node) }]),
    ),
    metadata: new Map(metadata.key_value_metadata?.map(({ key, value }) => [key, value ?? ""])),
    ranges: async (bytes = RANGE_BYTES) => groupRanges(metadata.row_groups, bytes),
    async *cursors(wanted = [...columns.keys()], range) {
      const handle = await file.open();
      try {
        let passed = 0;
        for (const group of metadata.row_groups) {
          if (range && (passed < range.start || passed >= range.end)) {
            passed += Number(group.num_rows);
            continue;
          }
          const read = [...new Set(wanted)];
          const sources = read.map((column) =>
            columnSource(handle, schema, group, columns[column]),
          );
          for (let left = Number(group.num_rows); left > 0; ) {
            let count = left;
            for (const source of sources) count = Math.min(count, await source.available());
            const cells: DecodedArray[] = [];
            for (const [i, source] of sources.entries()) cells[read[i]] = source.take(count);
            const start = passed;
            passed += count;
            left -= count;
            file.report(passed / Number(metadata.num_rows));
            yield blockCursor(
              count,
              (row, column) => cells[column]?.[row],
              (row) => rowPlace(file.name, start + row),
            );
          }
        }
      } catch (error) {
        throw explained(error, file.name, DAMAGED);
      } finally {
        handle.close();
      }
    },
  };
}

/** A row group is never cut, since a page of lists does not say how many rows it holds. */
function groupRanges(groups: RowGroup[], bytes: number): InputRange[] {
  const ranges: InputRange[] = [];
  let size = Infinity;
  for (const group of groups) {
    const start = ranges.at(-1)?.end ?? 0;
    if (size >= bytes) {
      ranges.push({ part: 0, start, end: start });
      size = 0;
    }
    ranges[ranges.length - 1].end += Number(group.num_rows);
    size += Number(group.total_byte_size);
  }
  return ranges;
}

async function footerOf(file: InputFile): Promise<{ metadata: FileMetaData; schema: SchemaTree }> {
  const handle = await file.open();
  try {
    const slice = async (start: number, end = handle.size): Promise<ArrayBuffer> =>
      (await readRange(handle, start, end - start)).buffer as ArrayBuffer;
    const metadata = await parquetMetadataAsync({ byteLength: handle.size, slice });
    const depths = metadata.row_groups[0]?.columns.map(
      ({ meta_data }) => meta_data?.path_in_schema.length ?? 0,
    );
    if (depths?.some((depth) => depth > LIMITS.nesting)) {
      throw refusal(file.name, `its columns are nested beyond the limit of ${LIMITS.nesting}`);
    }
    return { metadata, schema: parquetSchema(metadata) };
  } catch (error) {
    throw explained(error, file.name, DAMAGED);
  } finally {
    handle.close();
  }
}

/** A struct's fields are columns of their own, as in JSON. */
function structLeaves(node: SchemaTree): SchemaTree[] {
  const { repetition_type, converted_type, logical_type } = node.element;
  const isStruct =
    node.children.length > 0 && repetition_type !== "REPEATED" && !converted_type && !logical_type;
  return isStruct ? node.children.flatMap(structLeaves) : [node];
}

interface ColumnSource {
  /** The number of rows that can be taken now, at least one. */
  available(): Promise<number>;
  take(count: number): DecodedArray;
}

function columnSource(
  handle: Handle,
  schema: SchemaTree,
  group: RowGroup,
  node: SchemaTree,
): ColumnSource {
  const leaves = group.columns
    .map(({ meta_data }) => meta_data as ColumnMetaData)
    .filter(({ path_in_schema }) =>
      node.path.every((name, depth) => path_in_schema[depth] === name),
    )
    .map((chunk) => ({
      key: chunk.path_in_schema.join("."),
      pages: pagesOf(handle, schema, chunk),
      rows: [] as DecodedArray,
    }));
  if (leaves.length === 0) throw new Error(`a row group lacks the column ${node.path.join(".")}`);
  // Each struct around the column wraps its values in one more list if it is optional.
  const depth = getTreePath(schema, node.path)
    .slice(1, -1)
    .filter(({ element }) => element.repetition_type !== "REQUIRED").length;
  return {
    async available() {
      for (const leaf of leaves) {
        while (leaf.rows.length === 0) {
          const page = await leaf.pages.next();
          if (page.done)
            throw new Error(`the column ${leaf.key} has fewer rows than the footer says`);
          leaf.rows = page.value;
        }
      }
      return Math.min(...leaves.map(({ rows }) => rows.length));
    },
    take(count) {
      const parts = new Map(leaves.map(({ key, rows }) => [key, rows.slice(0, count)]));
      for (const leaf of leaves) leaf.rows = leaf.rows.slice(count);
      assembleNested(parts, node, DEFAULT_PARSERS, depth);
      const cells = parts.get(node.path.join(".")) as unknown[];
      return Array.isArray(cells) ? cells.map((cell) => unwrapped(cell, depth)) : cells;
    },
  };
}

function unwrapped(cell: unknown, depth: number): unknown {
  return depth > 0 && Array.isArray(cell) ? unwrapped(cell[0], depth - 1) : cell;
}
