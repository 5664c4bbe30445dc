// What the numbers of dense rows say about the question: one column that drowns the others, or a
// matrix under the wrong metric. Both go by a sample of the rows, and cost next to nothing.
import type { DenseValues, Rows } from "@greedi/core";
import { type ReadContext, readsMatrix } from "../base/context.ts";
import { quoted } from "../base/messages.ts";
import { wordsOf } from "./names.ts";
import { namedPlace } from "./places.ts";
import { FIRST_ROWS, RowSample, sampledIndices } from "./row-sample.ts";

const MOST_WIDTH = 100_000;
/** A column with this share of the variance spreads seven times as far as all others together. */
const NEARLY_ALL = 0.98;
const LEAST_ROWS = 3;

/** What a reader knows of the features. They have names where each is a column of its own. */
interface Features {
  itemName?(feature: number): string;
  isOneVector?: boolean;
}

export class ValueWatch {
  private count = 0;
  private width = 0;
  /** Undefined once some rows were not seen. */
  private sample?: RowSample = new RowSample();

  add(rows: Rows): void {
    if (rows.kind !== "dense" || rows.width > MOST_WIDTH) return;
    this.count += rows.count;
    this.width = rows.width;
    this.sample?.add(rows);
  }

  /** Counts dense rows that were read elsewhere. */
  addUnseen(count: number, width: number): void {
    if (width > MOST_WIDTH) return;
    this.count += count;
    this.width = width;
    this.sample = undefined;
  }

  /** `fetch` gives rows by their indices. It is needed if some were not seen. */
  async report(
    name: string,
    features: Features,
    context: ReadContext,
    fetch?: (indices: number[]) => Promise<Rows>,
  ): Promise<void> {
    const { count, width } = this;
    if (count < LEAST_ROWS || context.prefer === "sets") return;
    const rows = this.sample?.rows() ?? (await this.fetched(fetch));
    const size = Math.min(count, FIRST_ROWS);
    const corner = rows.slice(0, size).map((row) => Array.from(row.subarray(0, size)));
    const matrix = count === width ? matrixKind(corner) : undefined;
    if (matrix) doubtMetric(name, matrix, context);
    else if (!features.isOneVector) doubtScales(name, rows, features, context);
  }

  private async fetched(fetch?: (indices: number[]) => Promise<Rows>): Promise<DenseValues[]> {
    const { count, width } = this;
    const indices = sampledIndices(count, width);
    const values = (await fetch?.(indices))?.values as DenseValues;
    return indices.map((_, row) => values.subarray(row * width, (row + 1) * width));
  }
}

/** Each column's sum of squared deviations, by Welford's method. */
function squaredDeviations(rows: DenseValues[]): Float64Array {
  const means = new Float64Array(rows[0].length);
  const squares = new Float64Array(rows[0].length);
  for (const [above, row] of rows.entries()) {
    for (let column = 0; column < row.length; column++) {
      const deviation = row[column] - means[column];
      means[column] += deviation / (above + 1);
      squares[column] += deviation * (row[column] - means[column]);
    }
  }
  return squares;
}

function doubtScales(
  name: string,
  rows: DenseValues[],
  features: Features,
  context: ReadContext,
): void {
  const isSettled = context.normalize === "standardize" || context.normalize === "none";
  if (isSettled || readsMatrix(context) || context.metric === "haversine") return;
  const squares = squaredDeviations(rows);
  const total = squares.reduce((sum, square) => sum + square, 0);
  const feature = squares.findIndex((square) => square >= NEARLY_ALL * total);
  if (feature < 0 || squares.filter((square) => square > 0).length < 2) return;
  if (areAxes(Array.from(squares, (_, other) => features.itemName?.(other) ?? ""))) return;
  const column = features.itemName?.(feature);
  const percent = Math.floor((1000 * squares[feature]) / total) / 10;
  const subject = column === undefined ? `feature ${feature + 1}` : `column ${quoted(column)}`;
  context.warn(
    `${name}: ${subject} holds ${percent}% of the variance, so the others hardly count; ` +
      (column === undefined ? "" : "--exclude-columns leaves it out, ") +
      "--normalize standardize evens the scales, and --normalize none keeps them",
  );
}

/** Coordinates share a unit, so a long and narrow cloud of points is no mistake. */
function areAxes(names: string[]): boolean {
  const columns = names.map((name) => ({ words: wordsOf(name) }));
  if (columns.length === 2 && namedPlace(columns)) return true;
  return (
    columns.length <= 3 && columns.every(({ words }) => words.some((word) => /^[xyz]$/.test(word)))
  );
}

type MatrixKind = "distances" | "similarities";

/**
 * A thing is at no distance from itself, and is more similar to itself than to anything else.
 * Adjacency matrices and one-hot rows have such diagonals too, but are full of zeros.
 */
function matrixKind(corner: number[][]): MatrixKind | undefined {
  const others = corner.flatMap((row, i) => row.filter((_, j) => j !== i));
  const zeros = others.filter((value) => value === 0).length;
  if (corner.length < LEAST_ROWS || zeros > others.length / 3 || new Set(others).size < 2)
    return undefined;
  // Distances that come from dot products miss 0 by their rounding.
  const tolerance = 1e-3 * Math.max(...others);
  const isDistances =
    corner.every((row, i) => Math.abs(row[i]) <= tolerance) &&
    others.every((value) => value >= -tolerance) &&
    others.some((value) => value !== 0 && value !== 1);
  if (isDistances) return "distances";
  const isSimilarities = corner.every((row, i) =>
    row.every(
      (value, j) => value <= row[i] + tolerance && Math.abs(value - corner[j][i]) <= tolerance,
    ),
  );
  return isSimilarities ? "similarities" : undefined;
}

function doubtMetric(name: string, kind: MatrixKind, context: ReadContext): void {
  const meant = kind === "distances" ? "distances" : "precomputed";
  // Any other metric was chosen for the rows as vectors.
  if (context.metric === meant || (context.metric && !readsMatrix(context))) return;
  const evidence = kind === "distances" ? "zeros" : "its largest values";
  const opposite = kind === "distances" ? "similarities" : "distances";
  const reading = context.metric
    ? `--metric ${context.metric} takes them for ${opposite}`
    : "its rows are read as vectors";
  context.warn(
    `${name}: a square matrix with ${evidence} on its diagonal seems to hold ${kind}, but ` +
      `${reading}; pass --metric ${meant}`,
  );
}
