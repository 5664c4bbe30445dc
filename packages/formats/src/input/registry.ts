import { UsageError } from "@greedi/core";
import { npyArray } from "../arrays/npy.ts";
import { npzTable } from "../arrays/npz.ts";
import { arrayReader, arrayTable } from "../arrays/reader.ts";
import { isScipyMatrix, scipyMatrix } from "../arrays/scipy.ts";
import { vecsArray } from "../arrays/vecs.ts";
import type { ReadContext } from "../base/context.ts";
import { quoted, refusal } from "../base/messages.ts";
import { type Format, namesColumns } from "../base/options.ts";
import { firstBytes, type InputFile, nameOf } from "../io/file.ts";
import { edgeReader, looksLikeEdges, tableEdgeReader } from "../sets/edges.ts";
import { lineSetReader } from "../sets/lines.ts";
import { matrixMarket } from "../sets/matrix-market.ts";
import { sparseMatrixReader } from "../sets/sparse-matrix.ts";
import { svmlightReader } from "../sets/svmlight.ts";
import { tableReader } from "../tables/batches.ts";
import { concatTables } from "../tables/concat.ts";
import { delimitedTable } from "../tables/delimited.ts";
import { withPartitions } from "../tables/derived.ts";
import { jsonTable } from "../tables/json.ts";
import { UnknownColumnError } from "../tables/names.ts";
import type { Reader } from "../tables/reader.ts";
import type { Table } from "../tables/table.ts";
import { declaredFormat, detectFormat } from "./detect.ts";

type Open<T> = (file: InputFile, context: ReadContext) => Promise<T>;
type OpenReader = (files: InputFile[], context: ReadContext) => Promise<Reader> | Reader;

const TABLES: Partial<Record<Format, Open<Table>>> = {
  json: jsonTable,
  jsonl: jsonTable,
  parquet: async (file) => (await import("../columnar/parquet.ts")).parquetTable(file),
  arrow: async (file) => (await import("../columnar/arrow.ts")).arrowTable(file),
  geojson: async (...all) => (await import("../tables/geojson.ts")).geojsonTable(...all),
  tsplib: async (...all) => (await import("../tables/tsplib.ts")).tsplibTable(...all),
  gmt: async (...all) => (await import("../tables/gmt.ts")).gmtTable(...all),
  npy: async (file) => arrayTable(await npyArray(file)),
  npz: npzTable,
};

const scipyReader = columnless((files, context) => sparseMatrixReader(files, context, scipyMatrix));

/** A workbook is not here, since it has become a text file by then. */
const READERS: Record<Exclude<Format, "xlsx">, OpenReader> = {
  csv: tables(delimitedTable),
  tsv: tables(delimitedTable),
  table: tables(delimitedTable),
  glove: (files, context) =>
    tables(delimitedTable)(files, {
      ...context,
      options: { ...context.options, header: false, idColumn: "1" },
    }),
  json: tables(jsonTable),
  jsonl: tables(jsonTable),
  parquet: tables(located(TABLES.parquet as Open<Table>)),
  arrow: tables(located(TABLES.arrow as Open<Table>)),
  geojson: tables(TABLES.geojson as Open<Table>),
  tsplib: tables(TABLES.tsplib as Open<Table>),
  gmt: (files, context) => tables(TABLES.gmt as Open<Table>)(files, { ...context, prefer: "sets" }),
  npz: async (files, context) =>
    ((await isScipyMatrix(files[0])) ? scipyReader : tables(npzTable))(files, context),
  npy: async (files, context) => arrayReader(await each(files, context, npyArray), context),
  fvecs: vecs("fvecs"),
  ivecs: vecs("ivecs"),
  bvecs: vecs("bvecs"),
  sets: columnless(lineSetReader),
  baskets: columnless(lineSetReader),
  edges: edges,
  mtx: columnless((files, context) => sparseMatrixReader(files, context, matrixMarket)),
  svmlight: svmlightReader,
};

export async function openReader(given: InputFile[], asked: ReadContext): Promise<Reader> {
  const { files, context } = await withSheetsAsText(given, asked);
  const { options } = context;
  const format = options.format ?? (await detectFormat(files[0], context));
  if (format === "xlsx") throw refusal(files[0].name, "this is not an Excel workbook");
  if (!options.format && files.length > 1) {
    const declared = await each(files, context, declaredFormat);
    const other = declared.findIndex((own) => own !== declared[0]);
    if (other >= 0) throw refusal(files[other].name, `its format is not that of ${files[0].name}`);
  }
  if (options.directed && format !== "edges") {
    const taken = context.isSheet ? "a table" : format;
    throw new UsageError(
      `--directed is for edge lists, but ${nameOf(files)} is read as ${taken} (see --format)`,
    );
  }
  // A table's delimiter is best told from its own name, and JSON's layout too.
  const isTold = format === "sets" || format === "baskets" || format === "edges";
  return READERS[format](files, isTold ? { ...context, options: { ...options, format } } : context);
}

/** A file of attributes, weights or indices. */
export async function openTable(given: InputFile[], asked: ReadContext): Promise<Table> {
  const { files, context } = await withSheetsAsText(given, asked);
  const format = await declaredFormat(files[0], context);
  return concatTables(
    await each(files, context, (format && TABLES[format]) ?? delimitedTable),
    context,
  );
}

/**
 * Workbooks become text files, with the options for reading those. Other files stay as they are.
 */
async function withSheetsAsText(
  files: InputFile[],
  context: ReadContext,
): Promise<{ files: InputFile[]; context: ReadContext }> {
  const isZip = (await firstBytes(files[0], 2)).toString() === "PK";
  const sheets = isZip && (await (await import("./workbook.ts")).sheetsAsText(files, context));
  if (sheets) return sheets;
  if (context.options.sheet !== undefined)
    context.notice(`${files[0].name} is not an Excel workbook, so --sheet has no effect on it`);
  return { files, context };
}

/** One after another, so that a folder of thousands of parts is never open at once. */
async function each<T>(files: InputFile[], context: ReadContext, open: Open<T>): Promise<T[]> {
  const opened: T[] = [];
  for (const file of files) opened.push(await open(file, context));
  return opened;
}

function tables(open: Open<Table>): OpenReader {
  return async (files, context) => {
    const paths = files.map(({ name }) => name);
    const parts = withPartitions(await each(files, context, open), paths);
    const table = concatTables(parts, context);
    if (await looksLikeEdges(table, context)) return tableEdgeReader(table, context);
    const { columns, idColumn = table.defaults?.idColumn } = context.options;
    const features = columns?.length ? columns : table.defaults?.columns;
    const options = { ...context.options, columns: features, idColumn };
    return tableReader(table, { ...context, options });
  };
}

/** In GeoParquet and GeoArrow, the places that a job asks for are those of the geometries. */
function located(open: Open<Table>): Open<Table> {
  return async (file, context) => {
    const table = await open(file, context);
    if (context.metric !== "haversine" || context.options.columns?.length) return table;
    return (await import("../tables/geometry.ts")).withCoordinates(table, context.notice);
  };
}

function vecs(format: "fvecs" | "ivecs" | "bvecs"): OpenReader {
  return async (files, context) =>
    arrayReader(await each(files, context, (file) => vecsArray(file, format)), context);
}

async function edges(files: InputFile[], context: ReadContext): Promise<Reader> {
  refuseOwnColumns(`the nodes of ${nameOf(files)} have no columns`, context);
  if (context.options.long) throw new UsageError("--long does not apply to an edge list");
  const format = await declaredFormat(files[0], context);
  const open = format && TABLES[format];
  if (!open) return edgeReader(files, context);
  return tableEdgeReader(concatTables(await each(files, context, open), context), context);
}

function refuseOwnColumns(lack: string, context: ReadContext): void {
  const wanted = context.columns[0]?.name ?? context.options.idColumn;
  if (wanted !== undefined)
    throw new UnknownColumnError(
      `${lack}, so ${quoted(wanted)} must come from --attributes`,
      wanted,
    );
}

function columnless(open: OpenReader): OpenReader {
  return (files, context) => {
    const lack = `${nameOf(files)} has no columns`;
    refuseOwnColumns(lack, context);
    if (namesColumns(context.options))
      throw new UsageError(`${lack} for --columns, --exclude-columns or --long`);
    return open(files, context);
  };
}
