import type { Metric, Normalization } from "@greedi/core";
import { mean, sum } from "./terms.ts";

type Measure = (a: number[], b: number[]) => number;

const EARTH_RADIUS_KM = 6371.0088;

export const squaredDistance: Measure = (a, b) => sum(a.map((x, j) => (x - b[j]) ** 2));

/** Exact for equal values, so that centring them leaves exactly zero. */
const centre = (values: number[]): number => values[0] + mean(values.map((x) => x - values[0]));

const columnMeans = (rows: number[][]): number[] =>
  rows[0].map((_, j) => centre(rows.map((row) => row[j])));

function unit(row: number[]): number[] {
  const length = Math.hypot(...row);
  return row.map((x) => (length > 0 ? x / length : 0));
}

/** `standardize` takes its means and deviations from `input`. */
export function normalized(
  rows: number[][],
  how: Normalization = "none",
  input = rows,
): number[][] {
  if (how === "none") return rows;
  if (how === "unit") return rows.map(unit);
  if (how === "center-unit") {
    const centres = rows.map(centre);
    return rows.map((row, i) => unit(row.map((x) => x - centres[i])));
  }
  const means = columnMeans(input);
  const deviations = means.map(
    (m, j) => Math.sqrt(mean(input.map((row) => (row[j] - m) ** 2))) || 1,
  );
  return rows.map((row) => row.map((x, j) => (x - means[j]) / deviations[j]));
}

const cosine: Measure = (a, b) => {
  const other = unit(b);
  return sum(unit(a).map((x, j) => x * other[j]));
};

const greatCircle: Measure = (a, b) => {
  const [latA, lonA, latB, lonB] = [...a, ...b].map((degrees) => (degrees * Math.PI) / 180);
  const h =
    Math.sin((latA - latB) / 2) ** 2 +
    Math.cos(latA) * Math.cos(latB) * Math.sin((lonA - lonB) / 2) ** 2;
  return 2 * EARTH_RADIUS_KM * Math.asin(Math.min(1, Math.sqrt(h)));
};

const jaccard: Measure = (a, b) => {
  const all = sum(a.map((x, j) => Math.max(x, b[j])));
  return all === 0 ? 0 : 1 - sum(a.map((x, j) => x * b[j])) / all;
};

export function distanceOf(metric: Metric): Measure {
  if (metric === "jaccard") return jaccard;
  if (metric === "euclidean") return (a, b) => Math.sqrt(squaredDistance(a, b));
  if (metric === "cosine") return (a, b) => 1 - cosine(a, b);
  return metric === "haversine" ? greatCircle : squaredDistance;
}

/** The distance at which the similarity is 0. */
export function maxDistance(metric: Metric, rows: number[][], demand: number[][]): number {
  if (metric === "cosine") return 2;
  if (metric === "jaccard") return 1;
  if (metric === "haversine") return Math.PI * EARTH_RADIUS_KM;
  if (metric === "distances") return Math.max(...rows.flat());
  const middle = columnMeans(demand);
  const squares = [...rows, ...demand].map((row) => squaredDistance(row, middle));
  const diameter = 2 * Math.sqrt(Math.max(...squares));
  return metric === "euclidean" ? diameter : diameter ** 2;
}

/** s(a, v) for each row a and each v of the demand. */
export function similarities(metric: Metric, rows: number[][], demand: number[][]): Measure {
  if (metric === "cosine") return (a, v) => (1 + cosine(a, v)) / 2;
  const farthest = maxDistance(metric, rows, demand);
  return (a, v) => farthest - distanceOf(metric)(a, v);
}
