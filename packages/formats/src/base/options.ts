export const FORMATS = [
  "csv",
  "tsv",
  "table",
  "glove",
  "json",
  "jsonl",
  "parquet",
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
] as const;

export type Format = (typeof FORMATS)[number];

/** How to read an input. Whatever is not given is detected. */
export interface ReadOptions {
  format?: Format;
  /** The features: names, 1-based positions, or ranges of positions such as `2-9`. */
  columns?: string[];
  /** Columns that are not features. */
  excludeColumns?: string[];
  /** The column that names the rows, in the input or in `attributes`. */
  idColumn?: string;
  /**
   * For a table with a line for each pair: the columns of the element, of the item and, if the
   * elements are sparse rows and not sets, of the value.
   */
  long?: string[];
  /** In an edge list, a node covers only the nodes that it points to. */
  directed?: boolean;
  /** The path of a table with one row per element, for quotas, budgets and ids. */
  attributes?: string;
  /** The path of a table of items and their weights. */
  itemWeights?: string;
  /** Whether the first row of a text file names the columns. */
  header?: boolean;
  /** One character, `tab`, or `space` for runs of white space. */
  delimiter?: string;
  /** The decimal mark, which settles numbers such as 1,234. */
  decimal?: "." | ",";
  /** A text encoding, such as `shift_jis`. */
  encoding?: string;
  /** The number of lines to ignore at the top of each text file. */
  skipLines?: number;
  /** What stands in for a missing feature: 0, or the mean of its column. By default it is refused. */
  missing?: "zero" | "mean";
}

export function namesColumns(options: ReadOptions): boolean {
  return (
    Boolean(options.columns?.length || options.excludeColumns?.length || options.long) ||
    options.idColumn !== undefined
  );
}
