import {
  type Arena,
  type DistanceRule,
  type Quantization,
  SCREEN_EXTENT,
  type Transform,
  Vectors,
} from "@greedi/kernels";
import { type Rows, toDense } from "../rows.ts";
import type { Extent, Metric, Normalization, Statistics, VectorMetric } from "../settings.ts";
import { METRIC_RULES, type MetricRule, toSphere } from "./metrics.ts";

/** The rows that the centre and the common length are taken from. */
const SAMPLED_ROWS = 9;
/** The least scaled length of common rows, where outliers are too far out to resolve both. */
const COMMON_EXTENT = 2 ** 12;
/** Keeps the outliers' squares inside float32's range. */
const MOST_EXTENT = 2 ** 50;
/** Rows closer together than this are not scaled, since the scale's square would overflow. */
const LEAST_DIAMETER = 1e-140;

/** Turns stored rows into the vectors of one metric, and measures between them. */
export class Space {
  readonly arena: Arena;
  readonly width: number;
  readonly rule: MetricRule;
  readonly #metric: Metric;
  readonly #statistics: Statistics;
  readonly #transform: Transform;
  /**
   * A zero vector has cosine 0 with everything, as if it had a unit length in a dimension of its
   * own.
   */
  readonly zeroPenalty: number;

  constructor(arena: Arena, metric: Metric, normalize: Normalization, statistics: Statistics) {
    this.arena = arena;
    this.width = metric === "haversine" ? 3 : statistics.width;
    this.rule = METRIC_RULES[metric as VectorMetric];
    this.#metric = metric;
    this.#statistics = statistics;
    this.zeroPenalty = metric === "cosine" ? 1 : 0;
    this.#transform = { columnTerms: statistics.columnTerms };
    if (normalize === "center-unit") this.#transform.rows = "center-unit";
    else if (normalize === "unit" || metric === "cosine") this.#transform.rows = "unit";
  }

  get extent(): Extent {
    return this.#statistics.extents[this.#metric] as Extent;
  }

  get hasUnitVectors(): boolean {
    return this.#metric === "haversine" || this.#transform.rows !== undefined;
  }

  /** No two rows are further apart. */
  get maxDistance(): number {
    return this.rule.maxDistance(this.extent.radius);
  }

  /** What a fall of 1 in a distance adds to the similarity. */
  get similarityPerDistance(): number {
    return this.rule.similarityPerDistance;
  }

  /** With a weight, it turns a weighted sum of distances into that of their similarities. */
  similarity(distance: number, weight = 1): number {
    return this.similarityPerDistance * (weight * this.maxDistance - distance);
  }

  /** Whether a distance is a multiple of the squared one, so that sums follow from moments. */
  get isQuadratic(): boolean {
    return this.rule.form === "squared";
  }

  /** `distance`, as the kernels take it. */
  get distanceRule(): DistanceRule {
    return {
      form: this.rule.form,
      scale: 1 / this.rule.screenPerDistance(1),
      zeroPenalty: this.zeroPenalty,
    };
  }

  /** Of these rows, once they are loaded. */
  bytesPerValue(rows: Rows): number {
    if (this.#metric === "haversine") return Float64Array.BYTES_PER_ELEMENT;
    return rows.values?.BYTES_PER_ELEMENT ?? Uint8Array.BYTES_PER_ELEMENT;
  }

  load(rows: Rows): Vectors {
    const { values } = toDense(rows, this.#statistics.width);
    return new Vectors(
      this.arena,
      this.#metric === "haversine" ? toSphere(values) : values,
      this.width,
      this.#transform,
    );
  }

  squaredLength(vector: Float64Array): number {
    const { arena } = this;
    return arena.scoped(() => arena.kernels.squaredLength(arena.copy(vector), vector.length));
  }

  /** What the row adds to each of its squared distances. */
  penaltyOf(vectors: Vectors, row: number): number {
    return this.zeroPenalty > 0 && vectors.isZero(row) ? this.zeroPenalty : 0;
  }

  /** The distance between a row and the point at an address, whose own penalty is given. */
  distance(vectors: Vectors, row: number, point: number, pointPenalty: number): number {
    return this.rule.fromSquared(
      vectors.squaredDistance(row, point) + (this.penaltyOf(vectors, row) + pointPenalty),
    );
  }

  /**
   * Centred on the median of a few rows: one outlier could drag a mean away from all the others.
   */
  quantizationAround(vectors: Vectors): Quantization {
    const center = this.arena.point(this.width);
    vectors.median(SAMPLED_ROWS, center);
    return {
      center,
      lengthScale: this.#lengthScaleFor(vectors, center),
      zeroPenalty: this.zeroPenalty,
    };
  }

  /** Fills the range of the screen's codes, unless that would leave the common rows too short. */
  #lengthScaleFor(vectors: Vectors, center: Float64Array): number {
    const radius = this.#metric === "haversine" ? 1 : this.extent.radius + this.zeroPenalty;
    const diameter = 2 * radius;
    if (diameter < LEAST_DIAMETER) return 1;
    let longestSquare = 0;
    for (let place = 0; place < Math.min(SAMPLED_ROWS, vectors.count); place++) {
      const row = Math.floor((place * vectors.count) / SAMPLED_ROWS);
      longestSquare = Math.max(longestSquare, vectors.squaredDistance(row, center.byteOffset));
    }
    const commonLength = Math.sqrt(longestSquare) || diameter;
    const forCommonRows = Math.min(COMMON_EXTENT / commonLength, MOST_EXTENT / diameter);
    return Math.max(SCREEN_EXTENT / diameter, forCommonRows);
  }
}
