import {
  type Arena,
  type DistanceForm,
  type DistanceRule,
  type Quantization,
  SCREEN_EXTENT,
  type Transform,
  Vectors,
} from "@greedi/kernels";
import { type Rows, toDense } from "../rows.ts";
import type { Extent, Metric, Normalization, Statistics, VectorMetric } from "../settings.ts";

const EARTH_RADIUS_KM = 6371.0088;
const CENTER_SAMPLE = 9;
/** Where outliers are too far out for the screen to resolve both them and common rows, the common rows get this length. */
const COMMON_EXTENT = 2 ** 12;
/** Keeps the outliers' squares inside float32's range. */
const MOST_EXTENT = 2 ** 50;

/** Every metric is a function of the squared Euclidean distance between two vectors. */
interface MetricRule {
  fromSquared(squared: number): number;
  maxDistance(radius: number): number;
  /** Similarity is this times (`maxDistance` − distance). */
  similarityPerDistance: number;
  form: DistanceForm;
  /** What the screen reports for a distance of 1. */
  screenPerDistance(lengthScale: number): number;
}

const RULES: Record<VectorMetric, MetricRule> = {
  sqeuclidean: {
    fromSquared: (squared) => squared,
    maxDistance: (radius) => 4 * radius * radius,
    similarityPerDistance: 1,
    form: "squared",
    screenPerDistance: (lengthScale) => lengthScale * lengthScale,
  },
  euclidean: {
    fromSquared: Math.sqrt,
    maxDistance: (radius) => 2 * radius,
    similarityPerDistance: 1,
    form: "root",
    screenPerDistance: (lengthScale) => lengthScale,
  },
  // Between unit vectors, ‖v − a‖² = 2(1 − cos).
  cosine: {
    fromSquared: (squared) => squared / 2,
    maxDistance: () => 2,
    similarityPerDistance: 1 / 2,
    form: "squared",
    screenPerDistance: (lengthScale) => 2 * lengthScale * lengthScale,
  },
  // Places become points on the unit sphere.
  haversine: {
    fromSquared: (squared) => 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(squared) / 2)),
    maxDistance: () => Math.PI * EARTH_RADIUS_KM,
    similarityPerDistance: 1,
    form: "half-angle",
    screenPerDistance: (lengthScale) => lengthScale / (2 * EARTH_RADIUS_KM),
  },
};

function toSphere(degrees: ArrayLike<number>): Float64Array {
  const points = new Float64Array(1.5 * degrees.length);
  for (let row = 0; 2 * row < degrees.length; row++) {
    const latitude = (degrees[2 * row] * Math.PI) / 180;
    const longitude = (degrees[2 * row + 1] * Math.PI) / 180;
    points[3 * row] = Math.cos(latitude) * Math.cos(longitude);
    points[3 * row + 1] = Math.cos(latitude) * Math.sin(longitude);
    points[3 * row + 2] = Math.sin(latitude);
  }
  return points;
}

/** Turns stored rows into the vectors of one metric, and measures between them. */
export class Space {
  readonly arena: Arena;
  readonly width: number;
  readonly rule: MetricRule;
  readonly #metric: Metric;
  readonly #statistics: Statistics;
  readonly #transform: Transform;
  /** A zero vector has cosine 0 with everything, as if it had a unit length in a dimension of its own. */
  readonly zeroPenalty: number;

  constructor(arena: Arena, metric: Metric, normalize: Normalization, statistics: Statistics) {
    this.arena = arena;
    this.width = metric === "haversine" ? 3 : statistics.width;
    this.rule = RULES[metric as keyof typeof RULES];
    this.#metric = metric;
    this.#statistics = statistics;
    this.zeroPenalty = metric === "cosine" ? 1 : 0;
    const isUnit = normalize === "unit" || metric === "cosine";
    this.#transform = {
      columnTerms: statistics.columnTerms,
      rows: normalize === "center-unit" ? normalize : isUnit ? "unit" : undefined,
    };
  }

  get extent(): Extent {
    return this.#statistics.extents[this.#metric] as Extent;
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

  /** Whether distances are proportional to squared distances, so that their sums follow from moments. */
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
    return this.#metric === "haversine" ? 8 : (rows.values?.BYTES_PER_ELEMENT ?? 1);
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

  /** The distance between a row and the point at an address, whose own zeroPenalty is given. */
  distance(vectors: Vectors, row: number, point: number, pointPenalty: number): number {
    return this.rule.fromSquared(
      vectors.squaredDistance(row, point) + (this.penaltyOf(vectors, row) + pointPenalty),
    );
  }

  /** Centred on the median of a few rows: one outlier could drag a mean away from all the others. */
  quantizationAround(vectors: Vectors): Quantization {
    const center = this.arena.point(this.width);
    vectors.median(CENTER_SAMPLE, center);
    return {
      center,
      lengthScale: this.#lengthScaleFor(vectors, center),
      zeroPenalty: this.zeroPenalty,
    };
  }

  #lengthScaleFor(vectors: Vectors, center: Float64Array): number {
    const reach = this.#metric === "haversine" ? 2 : 2 * (this.extent.radius + this.zeroPenalty);
    if (reach < 1e-140) return 1;
    const sampled = Array.from({ length: Math.min(CENTER_SAMPLE, vectors.count) }, (_, place) =>
      vectors.squaredDistance(
        Math.floor((place * vectors.count) / CENTER_SAMPLE),
        center.byteOffset,
      ),
    );
    const common = Math.sqrt(Math.max(0, ...sampled)) || reach;
    return Math.max(SCREEN_EXTENT / reach, Math.min(COMMON_EXTENT / common, MOST_EXTENT / reach));
  }
}
