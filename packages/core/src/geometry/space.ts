import {
  type Arena,
  type Frame,
  type GapRule,
  SCREEN_EXTENT,
  type Transform,
  Vectors,
  type Warp,
} from "@greedi/kernels";
import { type Rows, toDense } from "../rows.ts";
import type { Extent, Metric, Normalization, Statistics } from "../settings.ts";

const EARTH_RADIUS_KM = 6371.0088;
const CENTER_SAMPLE = 9;
/** Where outliers are too far out for the screen to resolve both them and common rows, the common rows get this length. */
const COMMON_EXTENT = 2 ** 12;
/** Keeps the outliers' squares inside float32's range. */
const MOST_EXTENT = 2 ** 50;

/** Every metric is a function of the squared distance between two vectors. Similarity is `far` less that "gap". */
interface MetricRule {
  gap(squared: number): number;
  far(radius: number): number;
  /** The metric's distance for a gap of 1. */
  distancePerGap: number;
  warp: Warp;
  /** What the screen reports for a gap of 1. */
  screenPerGap(zoom: number): number;
}

const RULES: Record<Exclude<Metric, "precomputed">, MetricRule> = {
  sqeuclidean: {
    gap: (squared) => squared,
    far: (radius) => 4 * radius * radius,
    distancePerGap: 1,
    warp: "none",
    screenPerGap: (zoom) => zoom * zoom,
  },
  euclidean: {
    gap: Math.sqrt,
    far: (radius) => 2 * radius,
    distancePerGap: 1,
    warp: "root",
    screenPerGap: (zoom) => zoom,
  },
  // Between unit vectors, ‖v − a‖² = 2(1 − cos).
  cosine: {
    gap: (squared) => squared / 4,
    far: () => 1,
    distancePerGap: 2,
    warp: "none",
    screenPerGap: (zoom) => 4 * zoom * zoom,
  },
  // Places become points on the unit sphere.
  haversine: {
    gap: (squared) => 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(squared) / 2)),
    far: () => Math.PI * EARTH_RADIUS_KM,
    distancePerGap: 1,
    warp: "half-angle",
    screenPerGap: (zoom) => zoom / (2 * EARTH_RADIUS_KM),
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
  readonly zeroLift: number;

  constructor(arena: Arena, metric: Metric, normalize: Normalization, statistics: Statistics) {
    this.arena = arena;
    this.width = metric === "haversine" ? 3 : statistics.width;
    this.rule = RULES[metric as keyof typeof RULES];
    this.#metric = metric;
    this.#statistics = statistics;
    this.zeroLift = metric === "cosine" ? 1 : 0;
    const isUnit = normalize === "unit" || metric === "cosine";
    this.#transform = {
      columnTerms: statistics.columnTerms,
      rows: normalize === "center-unit" ? normalize : isUnit ? "unit" : undefined,
    };
  }

  get extent(): Extent {
    return this.#statistics.extents[this.#metric] as Extent;
  }

  /** The similarity of a vector to itself, and at least any gap. */
  get far(): number {
    return this.rule.far(this.extent.radius);
  }

  /** Whether gaps are proportional to squared distances, so that their sums follow from moments. */
  get isQuadratic(): boolean {
    return this.rule.warp === "none";
  }

  /** `gap`, as the kernels take it. */
  get gapRule(): GapRule {
    return { warp: this.rule.warp, scale: 1 / this.rule.screenPerGap(1), lift: this.zeroLift };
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
  lift(vectors: Vectors, row: number): number {
    return this.zeroLift > 0 && vectors.isZero(row) ? this.zeroLift : 0;
  }

  /** The gap between a row and the point at an address, whose own lift is given. */
  gap(vectors: Vectors, row: number, point: number, pointLift: number): number {
    return this.rule.gap(
      vectors.squaredDistance(row, point) + (this.lift(vectors, row) + pointLift),
    );
  }

  /** Centred on the median of a few rows: one outlier could drag a mean away from all the others. */
  frameAround(vectors: Vectors): Frame {
    const center = this.arena.point(this.width);
    vectors.median(CENTER_SAMPLE, center);
    return { center, zoom: this.#zoomFor(vectors, center), lift: this.zeroLift };
  }

  #zoomFor(vectors: Vectors, center: Float64Array): number {
    const reach = this.#metric === "haversine" ? 2 : 2 * (this.extent.radius + this.zeroLift);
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
