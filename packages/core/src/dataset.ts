import type { Rows } from "./rows.ts";

/** A column wanted beside the features. Asking for it keeps it out of them. */
export interface ColumnRequest {
  name: string;
  /**
   * A `label` is trimmed text, "" where missing. A `number` is finite, and a `cost` is also not
   * negative.
   */
  type: "label" | "number" | "cost";
}

export interface ReadRequest {
  columns: ColumnRequest[];
  /** What the objective needs, for files that could be read either way. */
  prefer?: "sets" | "vectors";
  /**
   * The metric that the user named. It says what the rows are meant to be: a latitude and then a
   * longitude under `haversine`, rows of a matrix under `precomputed` and `distances`, and sets
   * or bits under `jaccard`.
   */
  metric?: string;
  /** The normalization that the user named, which settles doubts about the columns' scales. */
  normalize?: string;
  signal?: AbortSignal;
  /** Called with each thing the user should know about how the input was read. */
  onNotice?: (message: string) => void;
  /**
   * Called with each guess that could change the answer. The message names the flag that settles
   * it.
   */
  onWarning?: (message: string) => void;
}

/**
 * Consecutive elements, a few MiB at most, in arrays that the receiver may keep. All batches of an
 * input are of one kind. Dense ones are of one width; a sparse one's `width` may grow from batch to
 * batch, since the items of sets are numbered from 0 in order of first appearance.
 */
export interface Batch<R = Rows> {
  rows: R;
  /** In every batch or in none. */
  ids?: string[];
  /** One for each requested column, in the request's order: text for labels, otherwise numbers. */
  columns: (string[] | Float64Array)[];
  /** The part of the input read so far, from 0 to 1, where that is known. */
  progress?: number;
}

/** A source of elements: files, or arrays in memory. */
export interface Dataset {
  /** What messages call it. */
  name: string;
  /** Streams the elements in order, from the start on every call. */
  read(request: ReadRequest): AsyncIterable<Batch>;
  /**
   * The weight of each item by its number, if the user gave weights. Valid once `read` has
   * finished.
   */
  itemWeights?(): Promise<Float64Array>;
  /** What the input calls an item or a column, by its number. Valid once `read` has finished. */
  itemName?(item: number): string;
  /** The name of the file's column of ids, if it has one. Valid from the first batch of `read`. */
  idColumn?(): string | undefined;
}
