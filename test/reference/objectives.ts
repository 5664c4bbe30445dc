import type { Metric } from "@greedi/core";
import type { JobOptions } from "@greedi/mapreduce";
import { distanceOf, maxDistance, normalized, similarities, squaredDistance } from "./geometry.ts";
import { type Data, mean, type SetFunction, sum } from "./terms.ts";

/** Normalized rows, the rows that they are to represent, and all else that a formula may use. */
interface Setting extends JobOptions {
  rows: number[][];
  demand: number[][];
  itemWeights?: number[];
  /** The weight of each row of the demand, or of each column of a matrix. */
  w: number[];
  mayServe(a: number, v: number): boolean;
}

function settingOf(data: Data, options: JobOptions): Setting {
  const { rows, represent = rows, itemWeights, columns, representColumns = columns } = data;
  const { normalize, weights, within, metric } = options;
  const isMatrix = metric === "precomputed" || metric === "distances";
  const unweighted = isMatrix ? (itemWeights ?? rows[0].map(() => 1)) : represent.map(() => 1);
  return {
    ...options,
    itemWeights,
    rows: normalized(rows, normalize),
    demand: normalized(represent, normalize, rows),
    w: weights ? (representColumns[weights] as number[]) : unweighted,
    mayServe: (a, v) => !within || columns[within][a] === representColumns[within][v],
  };
}

/** Row a holds s(a, ·). */
function matrix(setting: Setting, fallback: Metric, against = setting.demand): number[][] {
  const { rows, demand, metric = fallback, mayServe } = setting;
  if (metric === "precomputed") return rows;
  const farthest = maxDistance(metric, rows, demand);
  if (metric === "distances") return rows.map((row) => row.map((distance) => farthest - distance));
  const similarity = similarities(metric, rows, demand);
  return rows.map((row, a) =>
    against.map((other, v) => (mayServe(a, v) ? similarity(row, other) : 0)),
  );
}

/** Row a holds the distances from a. One that it may not serve is `beyond` away. */
function distanceMatrix(setting: Setting, beyond?: number): number[][] {
  const { rows, demand, objective, mayServe } = setting;
  const { metric = objective === "k-center" ? "euclidean" : "sqeuclidean" } = setting;
  if (metric === "distances") return rows;
  const unserved = beyond ?? maxDistance(metric, rows, demand);
  return rows.map((row, a) =>
    demand.map((other, v) => (mayServe(a, v) ? distanceOf(metric)(row, other) : unserved)),
  );
}

/** The distances between the elements themselves. */
export function distancesAmong(
  { rows }: Data,
  { metric, normalize, objective }: JobOptions,
): number[][] {
  return distanceMatrix(settingOf({ rows }, { metric, normalize, objective }));
}

/** Sums, over the columns, a function of the picks' entries there. */
function byColumn(
  table: number[][],
  of: (entries: number[], column: number) => number,
): SetFunction {
  return (picks) =>
    sum(
      table[0].map((_, column) =>
        of(
          picks.map((pick) => table[pick][column]),
          column,
        ),
      ),
    );
}

function logDeterminant(square: number[][]): number {
  for (const [i, pivotRow] of square.entries()) {
    for (const row of square.slice(i + 1)) {
      const factor = row[i] / pivotRow[i];
      for (const j of row.keys()) row[j] -= factor * pivotRow[j];
    }
  }
  return sum(square.map((row, i) => Math.log(row[i])));
}

const FORMULAS: Record<string, (setting: Setting) => SetFunction> = {
  coverage: ({ rows, itemWeights }) =>
    byColumn(rows, (entries, item) => (entries.some(Boolean) ? (itemWeights?.[item] ?? 1) : 0)),
  "probabilistic-coverage": ({ rows, itemWeights }) =>
    byColumn(
      rows,
      (chances, item) =>
        (itemWeights?.[item] ?? 1) * (1 - chances.reduce((p, x) => p * (1 - x), 1)),
    ),
  "feature-based": ({ rows, concave }) =>
    byColumn(rows, (entries) => (concave === "log" ? Math.log1p : Math.sqrt)(sum(entries))),
  exemplar(setting) {
    const { demand, w } = setting;
    const toOrigin = demand.map((v) => sum(v.map((x) => x * x)));
    return byColumn(
      distanceMatrix(setting, Number.POSITIVE_INFINITY),
      (entries, v) => (w[v] * (toOrigin[v] - Math.min(toOrigin[v], ...entries))) / sum(w),
    );
  },
  "facility-location"(setting) {
    const { w } = setting;
    return byColumn(matrix(setting, "sqeuclidean"), (entries, v) =>
      entries.length > 0 ? (w[v] * Math.max(...entries)) / sum(w) : 0,
    );
  },
  "k-center"(setting) {
    const s = matrix(setting, "euclidean");
    return (picks) => Math.min(...s[0].map((_, v) => Math.max(0, ...picks.map((a) => s[a][v]))));
  },
  "radius-coverage": (setting) =>
    byColumn(distanceMatrix(setting, Number.POSITIVE_INFINITY), (entries, v) =>
      entries.some((distance) => distance <= setting.radius) ? setting.w[v] : 0,
    ),
  "saturated-coverage"(setting) {
    const { demand, rows, metric = "cosine", saturation = 0.1, w } = setting;
    const similarity = similarities(metric, rows, demand);
    const caps = demand.map(
      (v) => saturation * sum(demand.map((u, at) => w[at] * similarity(v, u))),
    );
    return byColumn(
      matrix(setting, "cosine"),
      (entries, v) => w[v] * Math.min(sum(entries), caps[v]),
    );
  },
  "graph-cut"(setting) {
    const { rows, w, k = Number.NaN, lambda = sum(w) / (2 * k) } = setting;
    const relevance = matrix(setting, "cosine").map((row) => sum(row.map((s, v) => w[v] * s)));
    const mutual = matrix(setting, "cosine", rows);
    return (picks) =>
      sum(picks.map((a) => relevance[a] - lambda * sum(picks.map((b) => mutual[a][b]))));
  },
  "log-det"({ rows, bandwidth, noise = 1 }) {
    const distances = rows.map((a) => rows.map((b) => squaredDistance(a, b)));
    const h2 = bandwidth ? bandwidth ** 2 : mean(distances.flat()) || 1;
    const entry = (a: number, b: number): number =>
      Number(a === b) + Math.exp(-distances[a][b] / h2) / noise ** 2;
    return (picks) => logDeterminant(picks.map((a) => picks.map((b) => entry(a, b)))) / 2;
  },
};

/** The value of some picks together with the `initial` elements. */
export function valueFunction(data: Data, options: JobOptions): SetFunction {
  const { objective = "facility-location", mix = { [objective]: 1 }, initial = [] } = options;
  const setting = settingOf(data, options);
  const terms = Object.entries(mix).map(([name, weight]) => ({
    weight,
    f: FORMULAS[name](setting),
  }));
  if (options.scores) {
    const scores = data.columns[options.scores] as number[];
    terms.push({
      weight: options.scoreWeight,
      f: (picks) => sum(picks.map((pick) => scores[pick])),
    });
  }
  return (picks) => sum(terms.map(({ weight, f }) => weight * f([...initial, ...picks])));
}

function nearestFunction(setting: Setting): (picks: number[]) => number[] {
  const { demand, initial = [], objective } = setting;
  const distances = distanceMatrix(setting);
  const always = objective === "exemplar" ? [demand.map((v) => sum(v.map((x) => x * x)))] : [];
  return (picks) => {
    const centres = [...always, ...[...initial, ...picks].map((pick) => distances[pick])];
    return distances[0].map((_, v) => Math.min(...centres.map((centre) => centre[v])));
  };
}

/** For each represented row, the distance to its nearest pick or initial element. */
export function nearestDistances(data: Data, options: JobOptions, picks: number[]): number[] {
  return nearestFunction(settingOf(data, options))(picks);
}

/** The weighted mean of those distances or, under `k-center`, the largest. */
export function lossFunction(data: Data, options: JobOptions): SetFunction {
  const setting = settingOf(data, options);
  const nearest = nearestFunction(setting);
  const { w } = setting;
  if (options.objective === "k-center") return (picks) => Math.max(...nearest(picks));
  return (picks) =>
    sum(nearest(picks).map((distance, v) => (w[v] > 0 ? w[v] * distance : 0))) / sum(w);
}
