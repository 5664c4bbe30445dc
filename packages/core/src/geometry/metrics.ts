import type { DistanceForm } from "@greedi/kernels";
import type { VectorMetric } from "../settings.ts";

export const EARTH_RADIUS_KM = 6371.0088;

/** Every metric is a function of the squared Euclidean distance between two vectors. */
export interface MetricRule {
  fromSquared(squared: number): number;
  /** The largest squared distance that gives no more than this distance. */
  toSquared(distance: number): number;
  /** The most that rows can be apart, if none is further than `radius` from their mean. */
  maxDistance(radius: number): number;
  /** Similarity is this times (`maxDistance` − distance). */
  similarityPerDistance: number;
  form: DistanceForm;
  /** What the screen reports for a distance of 1. */
  screenPerDistance(lengthScale: number): number;
}

export const METRIC_RULES: Record<VectorMetric, MetricRule> = {
  sqeuclidean: {
    fromSquared: (squared) => squared,
    toSquared: (distance) => distance,
    maxDistance: (radius) => 4 * radius * radius,
    similarityPerDistance: 1,
    form: "squared",
    screenPerDistance: (lengthScale) => lengthScale * lengthScale,
  },
  euclidean: {
    fromSquared: Math.sqrt,
    toSquared: (distance) => distance * distance,
    maxDistance: (radius) => 2 * radius,
    similarityPerDistance: 1,
    form: "root",
    screenPerDistance: (lengthScale) => lengthScale,
  },
  // Between unit vectors, ‖v − a‖² = 2(1 − cos).
  cosine: {
    fromSquared: (squared) => squared / 2,
    toSquared: (distance) => 2 * distance,
    maxDistance: () => 2,
    similarityPerDistance: 1 / 2,
    form: "squared",
    screenPerDistance: (lengthScale) => 2 * lengthScale * lengthScale,
  },
  // Places become points on the unit sphere.
  haversine: {
    fromSquared: (squared) => 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(squared) / 2)),
    toSquared: (distance) =>
      distance < Math.PI * EARTH_RADIUS_KM
        ? (2 * Math.sin(distance / (2 * EARTH_RADIUS_KM))) ** 2
        : Number.POSITIVE_INFINITY,
    maxDistance: () => Math.PI * EARTH_RADIUS_KM,
    similarityPerDistance: 1,
    form: "half-angle",
    screenPerDistance: (lengthScale) => lengthScale / (2 * EARTH_RADIUS_KM),
  },
};

/** Turns pairs of latitude and longitude into points of the unit sphere. */
export function toSphere(degrees: ArrayLike<number>): Float64Array {
  const points = new Float64Array(3 * (degrees.length / 2));
  for (let row = 0; 2 * row < degrees.length; row++) {
    const latitude = (degrees[2 * row] * Math.PI) / 180;
    const longitude = (degrees[2 * row + 1] * Math.PI) / 180;
    points[3 * row] = Math.cos(latitude) * Math.cos(longitude);
    points[3 * row + 1] = Math.cos(latitude) * Math.sin(longitude);
    points[3 * row + 2] = Math.sin(latitude);
  }
  return points;
}
