import type { ReadContext } from "../base/context.ts";
import { refusal } from "../base/messages.ts";
import { type Format, namesColumns } from "../base/options.ts";
import { extensionOf, firstBytes, type InputFile } from "../io/file.ts";
import { headingRows } from "../sets/lines.ts";
import { textSample } from "../tables/delimited.ts";
import { startsGeojson } from "../tables/geojson.ts";
import { isValue } from "../tables/header.ts";
import { startsTsplib } from "../tables/tsplib.ts";
import { decoded } from "../text/decode.ts";
import { isNumber } from "../text/numbers.ts";
import { body, commonest, type Sample, share } from "../text/sample.ts";
import { SPACE, TAB } from "../text/tokenizer.ts";

const BY_MAGIC: [string, Format][] = [
  ["\x93NUMPY", "npy"],
  ["PK\x03\x04", "npz"],
  ["PAR1\x15", "parquet"],
  ["ARROW1", "arrow"],
  ["\xff\xff\xff\xff", "arrow"],
];

const UNREADABLE = [
  ["\x89HDF", "an HDF5 file; save its array as .npy"],
  ["FEA1", "a Feather file of version 1; save it as version 2"],
  ["\xd0\xcf\x11\xe0", "an old or encrypted Excel workbook; save it as .xlsx or CSV"],
  ["\xfd7zXZ", "compressed with xz; decompress it first, or pipe it in"],
  ["BZh91AY", "compressed with bzip2; decompress it first, or pipe it in"],
  ["\x80\x04\x95", "a Python pickle; save its data as .npy or Parquet"],
  ["\x80\x05\x95", "a Python pickle; save its data as .npy or Parquet"],
  ["%PDF-", "a PDF document"],
  ["version https://git-lfs", "a Git LFS pointer, not the data; run git lfs pull"],
];

const BY_EXTENSION: Record<string, Format> = {
  npy: "npy",
  npz: "npz",
  parquet: "parquet",
  arrow: "arrow",
  feather: "arrow",
  geojson: "geojson",
  geojsonl: "geojson",
  geojsons: "geojson",
  tsp: "tsplib",
  atsp: "tsplib",
  vrp: "tsplib",
  gmt: "gmt",
  fvecs: "fvecs",
  ivecs: "ivecs",
  bvecs: "bvecs",
  json: "json",
  jsonl: "jsonl",
  ndjson: "jsonl",
  edges: "edges",
  edgelist: "edges",
  mtx: "mtx",
  svm: "svmlight",
  svmlight: "svmlight",
  libsvm: "svmlight",
};

/** The format that a file's first bytes or its name declare. Undefined for delimited text. */
export async function declaredFormat(
  file: InputFile,
  context: ReadContext,
): Promise<Format | undefined> {
  const magic = (await firstBytes(file, 32)).toString("latin1");
  const unreadable = UNREADABLE.find(([start]) => magic.startsWith(start));
  if (unreadable) throw refusal(file.name, `this is ${unreadable[1]}`);
  const extension = extensionOf(file.name);
  const format = BY_MAGIC.find(([start]) => magic.startsWith(start))?.[1];
  if (format) return format;
  const named = Object.hasOwn(BY_EXTENSION, extension) ? BY_EXTENSION[extension] : undefined;
  if (named && named !== "json" && named !== "jsonl") return named;
  for await (const chunk of decoded(file, context)) {
    const text = chunk.toString("utf8", 0, 4096).trimStart();
    if (startsGeojson(text)) return "geojson";
    if (named) return named;
    if (startsTsplib(text)) return "tsplib";
    if (/^%+MatrixMarket/i.test(text)) return "mtx";
    if (/^<(!doctype|html|\?xml)/i.test(text))
      throw refusal(file.name, "this is HTML or XML, not a table");
    return /^(\{\s*"|\[\s*[[{]|\[[-\d"][^\r\n]*(\]\s*[\r\n]|$))/.test(text) && extension !== "csv"
      ? "json"
      : undefined;
  }
}

export async function detectFormat(file: InputFile, context: ReadContext): Promise<Format> {
  return (
    (await declaredFormat(file, context)) ??
    textFormat(file.name, await textSample(file, context), context)
  );
}

/** Tells a table from sets, an edge list or sparse vectors. */
function textFormat(name: string, sample: Sample, context: ReadContext): Format {
  const { options, prefer } = context;
  const extension = extensionOf(name);
  const isSpaced =
    sample.syntax.delimiter === SPACE || (sample.syntax.delimiter === TAB && extension !== "tsv");
  const table = isSpaced && extension !== "csv" ? "table" : "csv";
  const sets = isSpaced ? "sets" : "baskets";
  const rows = sample.rows
    .slice(headingRows(sample))
    .map(({ cells }) => cells.slice(0, cells.findLastIndex(Boolean) + 1));
  if (rows.length === 0) return extension === "dat" ? "sets" : table;
  const isSparse = (row: string[]): boolean => /^(qid|\d+):[-+.\de]+$/i.test(row[1] ?? "");
  if (sample.syntax.delimiter === SPACE && share(rows, isSparse) > 0.5) return "svmlight";
  if (options.directed) return "edges";
  const isBits = (row: string[]): boolean =>
    row.length === 1 &&
    row[0].length > 1 &&
    row[0].length === rows[0][0].length &&
    /^[01]+$/.test(row[0]);
  if (namesColumns(options) || rows.every(isBits)) return table;
  const cells = rows.flat();
  const isWhole = cells.every((cell) => /^\d+$/.test(cell));
  const shape = shapeOf(rows, sample.rows.length > rows.length);
  if (extension === "dat") {
    const isMatrix =
      prefer === "vectors" && isWhole && shape.isEven && (shape.hasHeader || !ascends(rows));
    return isMatrix || cells.some((cell) => /^-?\d*[.,]\d|^-\d/.test(cell)) ? table : sets;
  }
  if (context.columns.length > 0 && !shape.isRagged) return table;
  if (!isWhole)
    return areNames(sample, rows, shape)
      ? sample.syntax.delimiter === SPACE
        ? "sets"
        : "baskets"
      : table;
  if (isSpaced && shape.isEven && shape.width === 2) return pairFormat(name, sample, rows, prefer);
  return areNumberedItems(rows, shape, isSpaced && extension !== "csv", prefer) ? sets : table;
}

interface Shape {
  width: number;
  isEven: boolean;
  /** More rows differ in length than damage would explain. */
  isRagged: boolean;
  hasHeader: boolean;
}

function shapeOf(rows: string[][], hasHeader: boolean): Shape {
  const width = commonest(rows.map(({ length }) => length));
  const strays = share(rows, ({ length }) => length !== width);
  return { width, isEven: strays === 0, isRagged: strays > 0.2, hasHeader };
}

function ascends(rows: string[][]): boolean {
  return rows.every((row) => row.every((cell, i) => i === 0 || Number(cell) > Number(row[i - 1])));
}

/** Rows of words, of several lengths, with no column of numbers. */
function areNames(sample: Sample, rows: string[][], { isEven }: Shape): boolean {
  if (isEven || share(rows.flat().slice(0, 2000), isNumber) > 0.5) return false;
  const later = body(sample.rows).map(({ cells }) => cells);
  return (
    !later[0].some((_, i) => share(later, (row) => isValue(row[i] ?? "")) > 0.5) &&
    !hasFullHeader(sample)
  );
}

/** Rows of whole numbers. A set repeats none, and FIMI's sets ascend or vary in size. */
function areNumberedItems(
  rows: string[][],
  shape: Shape,
  isSpaced: boolean,
  prefer: ReadContext["prefer"],
): boolean {
  const repeats = share(rows, (row) => new Set(row).size < row.length) > 0.5;
  if (shape.isEven && (shape.hasHeader || repeats)) return false;
  if (prefer === "sets" || !isSpaced) return prefer === "sets";
  if (shape.isRagged && !repeats) return !prefer || rows.length > 10;
  return !prefer && ascends(rows) && (!shape.isEven || (shape.width > 3 && rows.length > 20));
}

/** A table of words with gaps has a first row that fills every column, and rows that all have its length. */
function hasFullHeader({ rows }: Sample): boolean {
  const [{ cells }, ...later] = rows;
  const isRepeated = later.some((row) => row.cells.some((cell) => cells.includes(cell)));
  return (
    cells.every(Boolean) && !isRepeated && later.every((row) => row.cells.length === cells.length)
  );
}

/** Two whole numbers on each line are edges or points. In an edge list the first of them repeats. */
function pairFormat(
  name: string,
  { lines }: Sample,
  rows: string[][],
  prefer: ReadContext["prefer"],
): Format {
  if (prefer === "vectors") return "table";
  const heading = lines.filter(({ cells }) => !cells.every(isNumber)).flatMap(({ cells }) => cells);
  if (heading.some((word) => /node|edge|graph|^source$/i.test(word))) return "edges";
  const isLikeEdges =
    heading.length === 0 &&
    rows.length > 20 &&
    new Set(rows.map(([from]) => from)).size < rows.length / 4;
  if (!isLikeEdges) return prefer === "sets" ? "sets" : "table";
  const flags = "pass --format edges, --format table or --format sets";
  throw refusal(
    `${name}, line ${lines[0].line}`,
    `columns 1 and 2 could be edges, points or sets of two; ${flags}`,
  );
}
