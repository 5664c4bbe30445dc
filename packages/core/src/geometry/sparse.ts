// Distances between rows that are mostly zeros, and between sets.
//
// ‖a − v‖² = ‖a‖² + ‖v‖² − 2 a·v, and only the columns that both rows hold add to a·v. So an
// inverted index, which lists the rows that hold each column, gives all of a candidate's distances
// in one pass over the rows, whatever their width.
import { type Rows, rowEnd } from "../rows.ts";
import type { Metric, Normalization } from "../settings.ts";

/** Below this share of the squared lengths, their difference has lost too many digits. */
const CANCELLATION = 1e-4;

/** Rows without their zeros, each with its columns in ascending order. */
export class SparseVectors {
  readonly count: number;
  readonly offsets: Uint32Array;
  readonly columns: Uint32Array;
  readonly values: Float64Array;
  readonly squaredLengths: Float64Array;

  /** With `isUnit`, each row that is not zero is scaled to length 1. */
  constructor(rows: Rows, isUnit: boolean) {
    const entries = countNonZeros(rows);
    this.count = rows.count;
    this.offsets = new Uint32Array(rows.count + 1);
    this.columns = new Uint32Array(entries);
    this.values = new Float64Array(entries);
    this.squaredLengths = new Float64Array(rows.count);
    for (let row = 0; row < rows.count; row++) this.#copy(rows, row, isUnit);
  }

  #copy(rows: Rows, row: number, isUnit: boolean): void {
    const start = rowEnd(rows, row - 1);
    const columnAt = (p: number): number => (rows.kind === "dense" ? p - start : rows.items[p]);
    const valueAt = (p: number): number => (rows.values ? rows.values[p] : 1);
    const places: number[] = [];
    for (let p = start, end = rowEnd(rows, row); p < end; p++) if (valueAt(p) !== 0) places.push(p);
    places.sort((p, q) => columnAt(p) - columnAt(q));
    const length = isUnit ? Math.sqrt(places.reduce((sum, p) => sum + valueAt(p) ** 2, 0)) : 1;
    let at = this.offsets[row];
    for (const p of places) {
      this.columns[at] = columnAt(p);
      this.values[at] = valueAt(p) / (length || 1);
      this.squaredLengths[row] += this.values[at++] ** 2;
    }
    this.offsets[row + 1] = at;
  }

  /** The largest squared distance from one of these rows to a dense point. */
  farthestFrom(point: Float64Array): number {
    const { offsets, columns, values } = this;
    const squaredLength = point.reduce((total, value) => total + value * value, 0);
    let farthest = 0;
    for (let row = 0; row < this.count; row++) {
      let total = squaredLength;
      for (let p = offsets[row]; p < offsets[row + 1]; p++)
        total += values[p] * (values[p] - 2 * point[columns[p]]);
      farthest = Math.max(farthest, total);
    }
    return farthest;
  }

  /** The squared distance from one of these rows to one of the others, with no cancellation. */
  squaredDistance(row: number, others: SparseVectors, other: number): number {
    let p = this.offsets[row];
    let q = others.offsets[other];
    const [pEnd, qEnd] = [this.offsets[row + 1], others.offsets[other + 1]];
    let total = 0;
    while (p < pEnd || q < qEnd) {
      const own = p < pEnd ? this.columns[p] : Number.POSITIVE_INFINITY;
      const theirs = q < qEnd ? others.columns[q] : Number.POSITIVE_INFINITY;
      const x = own <= theirs ? this.values[p++] : 0;
      const y = theirs <= own ? others.values[q++] : 0;
      total += (x - y) ** 2;
    }
    return total;
  }
}

export function countNonZeros(rows: Rows): number {
  const { values } = rows;
  const end = rowEnd(rows, rows.count - 1);
  if (!values) return end;
  let count = 0;
  for (let p = 0; p < end; p++) if (values[p] !== 0) count++;
  return count;
}

/** A metric, from two rows' squared distance and their squared lengths. */
export type SparseMetric = (squared: number, a: number, b: number) => number;

const METRICS: Partial<Record<Metric, SparseMetric>> = {
  sqeuclidean: (squared) => squared,
  euclidean: (squared) => Math.sqrt(squared),
  // A zero vector has cosine 0 with every vector.
  cosine: (squared, a, b) => (a === 0 || b === 0 ? 1 : Math.min(2, squared / 2)),
  // Between sets, the squared distance counts the items that only one of them has.
  jaccard: (squared, a, b) => (squared === 0 ? 0 : (2 * squared) / (a + b + squared)),
};

export function sparseMetric(metric: Metric): SparseMetric {
  return METRICS[metric] as SparseMetric;
}

export function loadSparse(rows: Rows, metric: Metric, normalize: Normalization): SparseVectors {
  return new SparseVectors(rows, metric === "cosine" || normalize === "unit");
}

/** For each column, the rows that hold it and their values there. */
export class InvertedIndex {
  readonly #rows: SparseVectors[];
  readonly #starts: Uint32Array;
  readonly #holders: Uint32Array;
  readonly #values: Float64Array;
  readonly #out: Float64Array;

  /** The rows of all the parts are numbered in a row. */
  constructor(parts: SparseVectors[], width: number) {
    const starts = new Uint32Array(width + 2);
    for (const { columns } of parts) for (const column of columns) starts[column + 2]++;
    for (let column = 2; column < starts.length; column++) starts[column] += starts[column - 1];
    this.#holders = new Uint32Array(starts[width + 1]);
    this.#values = new Float64Array(starts[width + 1]);
    let holder = 0;
    for (const { count, offsets, columns, values } of parts) {
      for (let row = 0; row < count; row++, holder++) {
        for (let p = offsets[row]; p < offsets[row + 1]; p++) {
          // Filling a column moves its start, which is stored one place late, to its end.
          const at = starts[columns[p] + 1]++;
          this.#holders[at] = holder;
          this.#values[at] = values[p];
        }
      }
    }
    this.#rows = parts;
    this.#starts = starts;
    this.#out = new Float64Array(holder);
  }

  /** The distances from one of some other rows to each of these. The next call overwrites them. */
  distancesFrom(from: SparseVectors, candidate: number, metric: SparseMetric): Float64Array {
    const out = this.#out.fill(0);
    for (let p = from.offsets[candidate]; p < from.offsets[candidate + 1]; p++) {
      const end = this.#starts[from.columns[p] + 1];
      for (let at = this.#starts[from.columns[p]]; at < end; at++) {
        out[this.#holders[at]] += from.values[p] * this.#values[at];
      }
    }
    const own = from.squaredLengths[candidate];
    let holder = 0;
    for (const part of this.#rows) {
      for (let row = 0; row < part.count; row++, holder++) {
        const theirs = part.squaredLengths[row];
        let squared = own + theirs - 2 * out[holder];
        if (squared < CANCELLATION * (own + theirs))
          squared = from.squaredDistance(candidate, part, row);
        out[holder] = metric(squared, own, theirs);
      }
    }
    return out;
  }
}
