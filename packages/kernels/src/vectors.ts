import type { Arena } from "./arena.ts";
import type { Kernels } from "./exports.ts";

type Values = Uint8Array | Float32Array | Float64Array;

const FLOAT64_BYTES = Float64Array.BYTES_PER_ELEMENT;
/** A row's shift and scale. */
const ROW_TERMS = 2;
/** Covers the record, and the alignment of each array. */
const FIXED_BYTES = 1024;

/** How stored rows become the vectors that are measured: by column first, and then by row. */
export interface Transform {
  /** All the columns' shifts, then all their scales. */
  columnTerms?: ArrayLike<number>;
  rows?: "unit" | "center-unit";
}

/** A point for each cluster, `stride` values apart. */
interface Clusters {
  points: Float64Array;
  stride: number;
  /** Each row's cluster, or a negative number for none. Default: the first. */
  owners?: Int32Array;
}

/**
 * Rows in the arena, in their stored type. Every operation is float64 on the transformed rows. A
 * point or a sum that is given must come from `Arena.point`. Rows without weights weigh 1.
 */
export class Vectors {
  readonly count: number;
  readonly width: number;
  /** Of the `Vectors` record of assembly/vectors.ts. */
  readonly address: number;
  readonly #kernels: Kernels;
  readonly #rowTerms: Float64Array | undefined;
  readonly #arena: Arena;

  /** The most of the arena that such rows take. */
  static bytesFor(count: number, width: number, bytesPerValue: number): number {
    const perRow = width * bytesPerValue + ROW_TERMS * FLOAT64_BYTES;
    // A column has a shift, a scale and a place in the scratch row.
    return count * perRow + 3 * FLOAT64_BYTES * width + FIXED_BYTES;
  }

  /** Values that lie in the arena already are not copied, and must stay as they are. */
  constructor(arena: Arena, values: Values, width: number, { columnTerms, rows }: Transform) {
    this.count = values.length / width;
    this.width = width;
    this.#kernels = arena.kernels;
    this.#arena = arena;
    this.#rowTerms = rows && arena.array<Float64Array>(Float64Array, ROW_TERMS * this.count);
    this.address = arena.record();
    this.#kernels.initVectors(
      this.address,
      arena.hold(values),
      values.BYTES_PER_ELEMENT,
      this.count,
      width,
      columnTerms ? arena.point(2 * width, columnTerms).byteOffset : 0,
      this.#rowTerms?.byteOffset ?? 0,
      arena.point(width).byteOffset,
    );
    if (rows) this.#kernels.measureRows(this.address, rows === "center-unit");
  }

  /** Whether the row should have unit length but is zero, which its scale of 0 tells. */
  isZero(row: number): boolean {
    return this.#rowTerms !== undefined && this.#rowTerms[ROW_TERMS * row + 1] === 0;
  }

  areEqual(a: number, b: number): boolean {
    return this.#kernels.areEqual(this.address, a, b) !== 0;
  }

  decode(row: number, out: Float64Array): void {
    this.#kernels.decode(this.address, row, out.byteOffset);
  }

  /** `point` is an address: this runs too often to look one up. */
  squaredDistance(row: number, point: number): number {
    return this.#kernels.distance(this.address, row, point);
  }

  /** Each row's squared distance to the point, and `zeroPenalty` more for a zero row. */
  distancesTo(point: Float64Array, zeroPenalty = 0): Float64Array {
    return this.distancesToOwn({ points: point, stride: 0 }, zeroPenalty);
  }

  /** The same, to its cluster's point. A row of no cluster is infinitely far. */
  distancesToOwn({ points, stride, owners }: Clusters, zeroPenalty: number): Float64Array {
    const arena = this.#arena;
    return arena.scoped(() => {
      const out = arena.array<Float64Array>(Float64Array, this.count);
      this.#kernels.distances(
        this.address,
        owners ? arena.copy(owners) : 0,
        points.byteOffset,
        FLOAT64_BYTES * stride,
        zeroPenalty,
        out.byteOffset,
      );
      return out.slice();
    });
  }

  /** The largest squared distance from a row to the point. */
  farthestFrom(point: Float64Array): number {
    return this.#kernels.farthest(this.address, point.byteOffset);
  }

  /**
   * Adds weight × (row − origin) to `sum` for each row, and returns `squares` plus each
   * weight × ‖row − origin‖².
   */
  addToMoments(
    weights: Float64Array | undefined,
    origin: Float64Array,
    zeroPenalty: number,
    sum: Float64Array,
    squares: number,
  ): number {
    const arena = this.#arena;
    return arena.scoped(() =>
      this.#kernels.addToMoments(
        this.address,
        weights ? arena.copy(weights) : 0,
        origin.byteOffset,
        zeroPenalty,
        sum.byteOffset,
        squares,
      ),
    );
  }

  /** Adds weight × (row − origin) to the point of each row's cluster. */
  addToOwn(clusters: Required<Clusters>, origin: Float64Array, weights?: Float64Array): void {
    const arena = this.#arena;
    arena.scoped(() => {
      this.#kernels.addToCenters(
        this.address,
        weights ? arena.copy(weights) : 0,
        arena.copy(clusters.owners),
        origin.byteOffset,
        clusters.points.byteOffset,
        FLOAT64_BYTES * clusters.stride,
      );
    });
  }

  /** Writes each column's median over at most `most` evenly spaced rows. */
  median(most: number, out: Float64Array): void {
    const size = Math.min(most, this.count);
    if (size === 0) return;
    this.#arena.scoped(() => {
      const sample = this.#arena.reserve(FLOAT64_BYTES * size * (this.width + 1));
      this.#kernels.medianOfFew(this.address, size, sample, out.byteOffset);
    });
  }
}
