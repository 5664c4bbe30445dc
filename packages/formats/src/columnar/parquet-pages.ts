import type { SchemaElement, SchemaTree } from "hyparquet";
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
import { type Handle, readRange } from "../io/handle.ts";
import { isTextual, type Stored, typedText } from "../tables/typed-text.ts";
import { scalarType } from "./parquet-types.ts";
import { geometryOf } from "./wkb.ts";

const MOST_PAGE_VALUES = 2 ** 27;
/** The old INT96 timestamps pass through this parser, and become counts of microseconds. */
const PARSERS = { ...DEFAULT_PARSERS, timestampFromNanoseconds: (nanos: bigint) => nanos / 1000n };

/** The whole rows of each page of one physical column. */
export async function* pagesOf(
  handle: Handle,
  schema: SchemaTree,
  chunk: ColumnMetaData,
): AsyncGenerator<DecodedArray> {
  const schemaPath = getTreePath(schema, chunk.path_in_schema);
  const { element, cellOf } = decodingOf(schemaPath);
  const decoder: ColumnDecoder = {
    ...chunk,
    pathInSchema: chunk.path_in_schema,
    element,
    schemaPath,
    compressors,
    parsers: PARSERS,
    utf8: false,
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
    yield cellOf ? converted(data, cellOf) : data;
  }
}

interface Decoding {
  /** What hyparquet is told that the column holds. */
  element: SchemaElement;
  cellOf?(stored: Stored): unknown;
}

/** hyparquet rounds times and decimals and refuses intervals, so it is asked for stored values. */
function decodingOf(schemaPath: SchemaTree[]): Decoding {
  const { element } = schemaPath[schemaPath.length - 1];
  if (schemaPath.some((node) => node.element.logical_type?.type === "VARIANT")) return { element };
  const type = scalarType(element);
  const plain = { ...element, converted_type: undefined, logical_type: undefined };
  if (isTextual(type)) return { element: plain, cellOf: (stored) => typedText(type, stored) };
  if (type.kind === "geometry") return { element: plain, cellOf: geometryOf };
  const isText = type.kind === "text" || type.kind === "json";
  return { element: isText ? { ...plain, converted_type: "UTF8" } : element };
}

/** Arrays stand for lists and for optional groups, and everything else in them is a value. */
function converted(values: DecodedArray, cellOf: (stored: Stored) => unknown): unknown[] {
  return Array.from(values, (value) => {
    if (Array.isArray(value)) return converted(value, cellOf);
    return value === null || value === undefined ? null : cellOf(value);
  });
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
