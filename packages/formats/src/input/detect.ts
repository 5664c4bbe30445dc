import type { ReadContext } from "../base/context.ts";
import { refusal } from "../base/messages.ts";
import type { Format } from "../base/options.ts";
import { textFormat } from "../guesses/text-format.ts";
import { extensionOf, firstBytes, type InputFile } from "../io/file.ts";
import { textSample } from "../tables/delimited.ts";
import { decoded } from "../text/decode.ts";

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

/** The formats that `--directed` shows to hold an edge list. */
const EDGE_TABLES: Format[] = ["json", "jsonl", "parquet", "arrow"];

/** Whether a text starts a collection of features, or a feature that is not inside another row. */
function startsGeojson(text: string): boolean {
  const outermost = /^\W*\{([^{[]*(\[\s*\{[^{[]*)?)/.exec(text)?.[1] ?? "";
  const [own, inList = ""] = outermost.split("[");
  if (/"type"\s*:\s*"Feature(Collection)?"/.test(own)) return true;
  return /"features"\s*:\s*$/.test(own) && /"Feature"|"geometry"|"properties"/.test(inList);
}

function startsTsplib(text: string): boolean {
  return /^DIMENSION\s*:/m.test(text) && /^(NODE_COORD|EDGE_WEIGHT)_SECTION/m.test(text);
}

export async function detectFormat(file: InputFile, context: ReadContext): Promise<Format> {
  const declared = await declaredFormat(file, context);
  if (context.options.directed && (!declared || EDGE_TABLES.includes(declared))) return "edges";
  return declared ?? textFormat(file.name, await textSample(file, context), context);
}
