import type { KeyValue, SchemaElement } from "hyparquet-writer";
import { ByteWriter, ParquetWriter } from "hyparquet-writer";
import { TEXT } from "../tables/column-type.ts";
import { isProjected } from "../tables/geometry.ts";
import { parquetValue, schemaOf } from "./parquet-schema.ts";
import type { RecordStream } from "./records.ts";

/** A row group ends once it has this many numbers and characters, which bounds the memory. */
const GROUP_SIZE = 2 ** 22;
/** These stay true when rows are dropped and columns added. pandas' and Arrow's own do not. */
const KEPT_METADATA = ["geo", "huggingface"];

export async function* parquetBytes(records: RecordStream): AsyncGenerator<Uint8Array> {
  const columns = records.columns.map(({ name, type = TEXT }) => ({ name, type }));
  const schema: SchemaElement[] = [
    { name: "schema", num_children: columns.length },
    ...columns.flatMap(({ name, type }) => schemaOf(name, type)),
  ];
  const bytes = new ByteWriter();
  const writer = new ParquetWriter({
    writer: bytes,
    // The cells of JSON are its text already, which the writer would otherwise quote.
    schema: schema.map((element) =>
      element.converted_type === "JSON" ? { ...element, converted_type: "UTF8" } : element,
    ),
    statistics: false,
    kvMetadata: metadataOf(records),
  });
  const takeBytes = (): Uint8Array => {
    const written = bytes.getBytes().slice();
    bytes.index = 0;
    return written;
  };
  for await (const rows of rowGroups(records.blocks)) {
    const columnData = columns.map(({ name, type }, column) => ({
      name,
      data: rows.map((row) => parquetValue(row[column], type)),
    }));
    await writer.write({ columnData, rowGroupSize: rows.length });
    yield takeBytes();
  }
  writer.schema = schema;
  await writer.finish();
  yield takeBytes();
}

async function* rowGroups(blocks: RecordStream["blocks"]): AsyncGenerator<unknown[][]> {
  const group: unknown[][] = [];
  let size = 0;
  for await (const rows of blocks) {
    for (const row of rows) {
      group.push(row);
      size += sizeOf(row);
      if (size < GROUP_SIZE) continue;
      yield group.splice(0);
      size = 0;
    }
  }
  if (group.length > 0) yield group;
}

function sizeOf(cell: unknown): number {
  if (typeof cell === "string") return cell.length;
  if (typeof cell !== "object" || cell === null) return 1;
  return Object.values(cell).reduce((sum: number, part) => sum + sizeOf(part), 0);
}

function metadataOf({ columns, metadata }: RecordStream): KeyValue[] {
  const kept = new Map([...(metadata ?? [])].filter(([key]) => KEPT_METADATA.includes(key)));
  // In GeoParquet a missing `crs` means WGS 84, and null means that it is not known.
  const geometries = columns.flatMap(({ name, type }) =>
    type?.kind === "geometry"
      ? [[name, { encoding: "WKB", geometry_types: [], ...(isProjected(type) && { crs: null }) }]]
      : [],
  );
  if (geometries.length > 0 && !kept.has("geo")) {
    const [[primary]] = geometries;
    const geo = {
      version: "1.0.0",
      primary_column: primary,
      columns: Object.fromEntries(geometries),
    };
    kept.set("geo", JSON.stringify(geo));
  }
  return [...kept].map(([key, value]) => ({ key, value }));
}
