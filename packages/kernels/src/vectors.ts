import type { Arena } from "./arena.ts";
import type { Kernels } from "./module.ts";

type Values = Uint8Array | Float32Array | Float64Array;

/** How stored rows become the vectors that distances are measured between: by column first, then by row. */
export interface Transform {
  /** All the columns' shifts, then all their scales. */
  columnTerms?: ArrayLike<number>;
  rows?: "unit" | "center-unit";
}

/** A point for each cluster, `stride` values apart, and each row's cluster: negative for none. Default: the first. */
interface Clusters {
  points: Float64Array;
  stride: number;
  owners?: Int32Array;
}

/** Rows in the arena, in their stored type. Every operation is exact float64 on the transformed rows. */
export class Vectors {
  readonly count: number;
  readonly width: number;
  /** Of the `Vectors` record of assembly/vectors.ts. */
  readonly address: number;
  readonly #kernels: Kernels;
  readonly #rowTerms: Float64Array | undefined;
  readonly #arena: Arena;

  constructor(arena: Arena, values: Values, width: number, transform: Transform) {
    this.count = values.length / width;
    this.width = width;
    this.#kernels = arena.kernels;
    this.#arena = arena;
    this.#rowTerms = transform.rows && arena.array<Float64Array>(Float64Array, 2 * this.count);
    const record = arena.array<Uint32Array>(Uint32Array, 7);
    record.set([
      arena.copy(values),
      values.BYTES_PER_ELEMENT,
      this.count,
      width,
      transform.columnTerms ? arena.point(2 * width, transform.columnTerms).byteOffset : 0,
      this.#rowTerms?.byteOffset ?? 0,
      arena.point(width).byteOffset,
    ]);
    this.address = record.byteOffset;
    if (transform.rows) this.#kernels.measureRows(this.address, transform.rows === "center-unit");
  }

  /** Whether the row should have unit length but is zero. */
  isZero(row: number): boolean {
    return this.#rowTerms !== undefined && this.#rowTerms[2 * row + 1] === 0;
  }

  areEqual(a: number, b: number): boolean {
    return this.#kernels.areEqual(this.address, a, b) !== 0;
  }

  /** Here and below, a Float64Array given must be a point of the arena. */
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
      const ownersAt = owners ? arena.copy(owners) : 0;
      this.#kernels.distances(
        this.address,
        ownersAt,
        points.byteOffset,
        8 * stride,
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

  /** Adds `weight` × (row − origin) to `sum` for each row, and returns `squares` plus `weight` × each ‖row − origin‖². */
  addToMoments(
    origin: Float64Array,
    weight: number,
    zeroPenalty: number,
    sum: Float64Array,
    squares: number,
  ): number {
    return this.#kernels.addToMoments(
      this.address,
      origin.byteOffset,
      weight,
      zeroPenalty,
      sum.byteOffset,
      squares,
    );
  }

  /** Adds (row − origin) to the point of each row's cluster. */
  addToOwn({ points, stride, owners }: Required<Clusters>, origin: Float64Array): void {
    const arena = this.#arena;
    arena.scoped(() => {
      this.#kernels.addToCenters(
        this.address,
        arena.copy(owners),
        origin.byteOffset,
        points.byteOffset,
        8 * stride,
      );
    });
  }

  /** Writes each column's median over at most `most` evenly spaced rows. */
  median(most: number, out: Float64Array): void {
    const size = Math.min(most, this.count);
    if (size === 0) return;
    this.#arena.scoped(() => {
      const sample = this.#arena.reserve(8 * size * (this.width + 1));
      this.#kernels.medianOfFew(this.address, size, sample, out.byteOffset);
    });
  }
}
