// Whether the data suits the objective.
import {
  InputError,
  type Metric,
  type Rows,
  rowEnd,
  UsageError,
  type WeightedObjective,
} from "@greedi/core";
import type { Spool } from "./spool.ts";

/** Sums of squares of anything larger could overflow. */
const LARGEST_VALUE = 1e140;
const MATRIX_VALUES: Partial<Record<Metric, string>> = {
  precomputed: "similarities",
  distances: "distances",
};
const DEGREES = [
  { name: "latitude", most: 90 },
  { name: "longitude", most: 360 },
];

function refuse(name: string, rows: Rows, start: number, entry: number, why: string): never {
  let row = 0;
  while (rowEnd(rows, row) <= entry) row++;
  const feature = rows.kind === "dense" ? entry % rows.width : rows.items[entry];
  throw new InputError(
    `${name}: element ${start + row}, feature ${feature + 1} is ${rows.values?.[entry]}, but ${why}`,
  );
}

function firstOutside(values: ArrayLike<number>, low: number, high: number): number {
  for (let entry = 0; entry < values.length; entry++)
    if (values[entry] < low || values[entry] > high) return entry;
  return -1;
}

function checkPlaces(name: string, rows: Rows, start: number): void {
  if (rows.kind !== "dense" || rows.width !== 2) {
    throw new UsageError(
      `${name}: has ${rows.width} features, but --metric haversine takes 2. Name them with --columns LATITUDE,LONGITUDE`,
    );
  }
  const entry = rows.values.findIndex(
    (degrees, place) => Math.abs(degrees) > DEGREES[place % 2].most,
  );
  if (entry < 0) return;
  const { name: angle, most } = DEGREES[entry % 2];
  refuse(
    name,
    rows,
    start,
    entry,
    `a ${angle} lies within ±${most}. The order is --columns LATITUDE,LONGITUDE`,
  );
}

/** For one batch, whose first element has the index `start`. */
export function checkValues(
  name: string,
  terms: WeightedObjective[],
  rows: Rows,
  start: number,
): void {
  const within = (low: number, high: number, why: string): void => {
    const entry = firstOutside(rows.values ?? [], low, high);
    if (entry >= 0) refuse(name, rows, start, entry, why);
  };
  if (rows.values instanceof Float64Array) {
    within(
      -LARGEST_VALUE,
      LARGEST_VALUE,
      `values must lie within ±${LARGEST_VALUE}. Scale them down`,
    );
  }
  for (const { objective, metric } of terms) {
    if (metric === "haversine") checkPlaces(name, rows, start);
    if (metric === "distances" && !rows.values) {
      throw new UsageError(
        `${name}: holds sets, but --metric distances needs a number for each pair`,
      );
    }
    if (!objective.range) continue;
    const [low, high] = objective.range;
    const wanted = Number.isFinite(high) ? `from ${low} to ${high}` : `of ${low} or more`;
    within(
      low,
      high,
      `${objective.name} needs ${(metric && MATRIX_VALUES[metric]) ?? "values"} ${wanted}`,
    );
  }
}

/** For the whole input, once it is read. */
export function checkShape(terms: WeightedObjective[], input: Spool, represent?: Spool): void {
  const square = terms.find(({ objective }) => objective.isSquare);
  if (square && input.width !== input.count) {
    throw new InputError(
      `${input.name}: has ${input.count} rows of ${input.width} values, but a precomputed ${square.name} needs a square matrix`,
    );
  }
  if (terms.some(({ objective }) => objective.metrics) && input.width === 0) {
    throw new InputError(`${input.name}: has no features to measure distances on`);
  }
  if (!represent) return;
  if (input.kind === "sets" || represent.kind === "sets") {
    throw new UsageError(
      `${(input.kind === "sets" ? input : represent).name}: holds sets, but --represent needs vectors`,
    );
  }
  // A sparse file need not mention its last columns.
  const narrower = input.width < represent.width ? input : represent;
  if (input.width !== represent.width && narrower.kind === "dense") {
    throw new InputError(
      `${represent.name}: has ${represent.width} features, but ${input.name} has ${input.width}`,
    );
  }
}
