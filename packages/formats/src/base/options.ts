import {
  COLUMN_NAMES,
  NAME,
  nameSchema,
  type OptionsOf,
  type OptionTable,
  oneOf,
  parseNames,
  SWITCH,
  valueType,
  WHOLE,
} from "@greedi/core";
import * as z from "zod/mini";

const FORMATS = [
  "csv",
  "tsv",
  "table",
  "glove",
  "json",
  "jsonl",
  "parquet",
  "arrow",
  "xlsx",
  "geojson",
  "npy",
  "npz",
  "fvecs",
  "ivecs",
  "bvecs",
  "sets",
  "baskets",
  "edges",
  "mtx",
  "svmlight",
  "tsplib",
  "gmt",
] as const;

export type Format = (typeof FORMATS)[number];

/** These say how a file is laid out. Whatever is not given is detected. */
export const LAYOUT_OPTIONS = {
  format: {
    type: oneOf(FORMATS),
    placeholder: "<name>",
    help: `${FORMATS.join(", ")} (default: detected)`,
  },
  /** The features: names, 1-based positions, or ranges of positions such as `2-9`. */
  columns: {
    type: COLUMN_NAMES,
    placeholder: "<a,b,...>",
    help: "the features: names, or 1-based positions such as 2-9",
  },
  /** Columns that are not features. */
  excludeColumns: {
    type: COLUMN_NAMES,
    placeholder: "<a,b,...>",
    help: "columns that are not features",
  },
  /** The column that names the rows, in the input or in `attributes`. */
  idColumn: { type: NAME, placeholder: "<name>", help: "the column that names each element" },
  /**
   * For a table with a line for each pair: the columns of the element, of the item and, if the
   * elements are sparse rows and not sets, of the value.
   */
  long: {
    type: valueType(
      z.array(nameSchema).check(z.minLength(2), z.maxLength(3)),
      "two or three column names: the element, the item and perhaps the value",
      { json: "list", fromText: parseNames },
    ),
    placeholder: "<element,item[,value]>",
    help: "the columns of a table with a line for each pair",
  },
  /** The sheet of an Excel workbook: its name, or its position from 1. */
  sheet: {
    type: NAME,
    placeholder: "<name>",
    help: "xlsx: the sheet, by name or position (default: the first with data)",
  },
  /** In an edge list, a node covers only the nodes that it points to. */
  directed: { type: SWITCH, help: "edges: a node covers only the nodes that it points to" },
  /** Whether the first row of a text file names the columns. */
  header: {
    type: SWITCH,
    help: "the first row holds the columns' names (default: detected)",
    helpWhenOff: "the first row is data",
  },
  /** One character, `tab`, or `space` for runs of white space. */
  delimiter: {
    type: valueType(
      z.string().check(z.regex(/^([^"\r\n]|tab|space)$/)),
      "one character, tab or space",
      { json: "string" },
    ),
    placeholder: "<character>",
    help: "one character, tab or space (default: detected)",
  },
  /** Whether double quotes enclose cells, which may then hold delimiters and line ends. */
  quotes: {
    type: SWITCH,
    help: "double quotes enclose cells, even over several lines (default)",
    helpWhenOff: "quotes are plain text",
  },
  /** What the keys of a file that is one JSON object name: its columns, or its rows (`index`). */
  orient: {
    type: oneOf(["columns", "index"]),
    placeholder: "<layout>",
    help: "JSON: the outer keys name the columns or, with index, the rows (default: detected)",
  },
  /** The decimal mark, which settles numbers such as 1,234. */
  decimal: {
    type: { ...oneOf([".", ","]), expected: "'.' or ','" },
    placeholder: "<mark>",
    help: "the decimal mark: . or , (default: detected)",
  },
  /** A text encoding, such as `shift_jis`. */
  encoding: {
    type: NAME,
    placeholder: "<name>",
    help: "the text's encoding, such as windows-1252 (default: detected)",
  },
  /** The number of lines to ignore at the top of each text file. */
  skipLines: {
    type: WHOLE,
    placeholder: "<n>",
    help: "ignore this many lines at the top of each file",
  },
  /** What stands in for a missing feature: 0, or its column's mean. By default it is refused. */
  missing: {
    type: oneOf(["zero", "mean"]),
    placeholder: "<how>",
    help: "read a missing number as zero or mean (default: refuse it)",
  },
} satisfies OptionTable;

/** How to read an input, and the files that come with it. */
export interface ReadOptions extends OptionsOf<typeof LAYOUT_OPTIONS> {
  /** The path of a table with one row per element, for quotas, budgets and ids. */
  attributes?: string;
  /** The path of a table of items and their weights. */
  itemWeights?: string;
  /** The options were meant for another file, so this one may lack the columns they set aside. */
  isBorrowed?: boolean;
}

export function namesColumns(options: ReadOptions): boolean {
  return (
    Boolean(options.columns?.length || options.excludeColumns?.length || options.long) ||
    options.idColumn !== undefined
  );
}
