// What the numbers of dense rows say about the question: one column that drowns the others, or a
// matrix under the wrong metric. Both go by a few rows of each batch, and cost next to nothing.
import type { DenseRows, Rows } from "@greedi/core";
import { type ReadContext, readsMatrix } from "../base/context.ts";
import { quoted } from "../base/messages.ts";
import { wordsOf } from "./names.ts";
import { namedPlace } from "./places.ts";

const VALUES_PER_BATCH = 4096;
const MOST_WIDTH = 100_000;
/** A column with this share of the variance spreads seven times as far as all others together. */
const NEARLY_ALL = 0.98;
const CORNER_SIZE = 32;
const LEAST_ROWS = 3;

/** What a reader knows of the features. They have names where each is a column of its own. */
interface Features {
  itemName?(feature: number): string;
  isOneVector?: boolean;
}

export class ValueWatch {
  private count = 0;
  private width = 0;
  /** The top left corner of the rows, as if they were a matrix. */
  private corner: number[][] = [];
  /** Welford's running means and sums of squared deviations, over the sampled rows. */
  private sampled = 0;
  private means = new Float64Array();
  private squares = new Float64Array();

  add(rows: Rows): void {
    if (rows.kind !== "dense" || rows.width > MOST_WIDTH) return;
    const { count, width, values } = rows;
    if (this.count === 0) this.start(rows);
    this.count += count;
    const { means, squares } = this;
    const step = Math.ceil(count / Math.max(LEAST_ROWS, VALUES_PER_BATCH / width));
    for (let row = 0; row < count; row += step) {
      const weight = 1 / ++this.sampled;
      for (let column = 0; column < width; column++) {
        const value = values[row * width + column];
        const deviation = value - means[column];
        means[column] += deviation * weight;
        squares[column] += deviation * (value - means[column]);
      }
    }
  }

  report(name: string, features: Features, context: ReadContext): void {
    if (this.count < LEAST_ROWS || context.prefer === "sets") return;
    const matrix = this.count === this.width ? matrixKind(this.corner) : undefined;
    if (matrix) doubtMetric(name, matrix, context);
    else if (!features.isOneVector) this.doubtScales(name, features, context);
  }

  private start({ count, width, values }: DenseRows): void {
    this.width = width;
    this.means = new Float64Array(width);
    this.squares = new Float64Array(width);
    const size = Math.min(count, width, CORNER_SIZE);
    this.corner = Array.from({ length: size }, (_, row) =>
      Array.from(values.subarray(row * width, row * width + size)),
    );
  }

  private doubtScales(name: string, features: Features, context: ReadContext): void {
    const isSettled = context.normalize === "standardize" || context.normalize === "none";
    if (isSettled || readsMatrix(context) || context.metric === "haversine") return;
    const { squares } = this;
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
