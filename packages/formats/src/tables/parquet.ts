import {
  type FileMetaData,
  parquetMetadataAsync,
  parquetSchema,
  type RowGroup,
  type SchemaTree,
} from "hyparquet";
import { assembleNested } from "hyparquet/src/assemble.js";
import { parquetHeader, readPage } from "hyparquet/src/column.js";
import { convert, DEFAULT_PARSERS } from "hyparquet/src/convert.js";
import { getTreePath } from "hyparquet/src/schema.js";
import type {
  ColumnDecoder,
  ColumnMetaData,
  DecodedArray,
  PageHeader,
} from "hyparquet/src/types.js";
import { compressors } from "hyparquet-compressors";
import { LIMITS } from "../base/limits.ts";
import { explained, refusal } from "../base/messages.ts";
import type { InputFile } from "../io/file.ts";
import { type Handle, readRange } from "../io/handle.ts";
import { blockCursor, rowPlace, type Table } from "./table.ts";

const DAMAGED = "the Parquet file is damaged, cut short or of a kind that cannot be read";
const MOST_PAGE_VALUES = 2 ** 27;

/**
 * Read page by page, from hyparquet's parts. Its own readers decode a whole row group at once, and a row group of
 * embeddings is often the whole file.
 */
export async function parquetTable(file: InputFile): Promise<Table> {
  const { metadata, schema } = await footerOf(file);
  const columns = schema.children.flatMap(structLeaves);
  return {
    name: file.name,
    description: "Parquet",
    names: columns.map(({ path }) => path.join(".")),
    named: true,
    async *cursors(wanted = [...columns.keys()]) {
      const handle = await file.open();
      try {
        let passed = 0;
        for (const group of metadata.row_groups) {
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

/** Raw bytes are shown in hexadecimal, since they are not a vector. */
function unwrapped(cell: unknown, depth: number): unknown {
  if (cell instanceof Uint8Array) return Buffer.from(cell).toString("hex");
  return depth > 0 && Array.isArray(cell) ? unwrapped(cell[0], depth - 1) : cell;
}

/** The whole rows of each page of one physical column. */
async function* pagesOf(
  handle: Handle,
  schema: SchemaTree,
  chunk: ColumnMetaData,
): AsyncGenerator<DecodedArray> {
  const schemaPath = getTreePath(schema, chunk.path_in_schema);
  const { element } = schemaPath[schemaPath.length - 1];
  const decoder: ColumnDecoder = {
    ...chunk,
    pathInSchema: chunk.path_in_schema,
    element,
    schemaPath,
    compressors,
    parsers: DEFAULT_PARSERS,
  };
  const repeats = schemaPath.some(
    (node, depth) => depth > 0 && node.element.repetition_type === "REPEATED",
  );
  let position = Number(chunk.dictionary_page_offset || chunk.data_page_offset);
  let dictionary: DecodedArray | undefined;
  let open: unknown[] = [];
  for (let left = Number(chunk.num_values); left > 0; ) {
    const { header, length } = await pageHeaderAt(handle, position);
    const values = (header.data_page_header ?? header.data_page_header_v2)?.num_values ?? 0;
    if (header.uncompressed_page_size > LIMITS.pageBytes || values > MOST_PAGE_VALUES) {
      throw new Error("a page claims more than the limit of 1 GiB");
    }
    const bytes = await readRange(handle, position + length, header.compressed_page_size);
    position += length + bytes.length;
    const data =
      readPage(
        { view: new DataView(bytes.buffer), offset: 0 },
        header,
        decoder,
        dictionary,
        open,
        0,
      ).data ?? [];
    left -= values;
    if (header.type === "DICTIONARY_PAGE") {
      dictionary = convert(data, decoder);
      continue;
    }
    // The last list of a page may go on in the next.
    open = repeats && left > 0 ? (data as unknown[]).splice(-1) : [];
    yield data;
  }
}

/** A header's length is known only once it is parsed, and its statistics can be long. */
async function pageHeaderAt(
  handle: Handle,
  position: number,
): Promise<{ header: PageHeader; length: number }> {
  for (let size = 2 ** 12; ; size *= 16) {
    const reader = {
      view: new DataView((await readRange(handle, position, size)).buffer),
      offset: 0,
    };
    const isLastTry = reader.view.byteLength < size || size >= 2 ** 24;
    try {
      const header = parquetHeader(reader);
      if (reader.offset < size || isLastTry) return { header, length: reader.offset };
    } catch (error) {
      if (isLastTry) throw error;
    }
  }
}
