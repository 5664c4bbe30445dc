import type { Metric } from "@greedi/core";
import type { JobOptions } from "@greedi/mapreduce";
import { distanceOf, normalized, similarities, squaredDistance } from "./geometry.ts";
import { type Data, mean, range, type SetFunction, sum } from "./terms.ts";

/** Normalized rows, the rows that they are to represent, and all else that a formula may use. */
interface Setting extends JobOptions {
  rows: number[][];
  demand: number[][];
  itemWeights?: number[];
}

function settingOf({ rows, represent = rows, itemWeights }: Data, options: JobOptions): Setting {
  const { normalize } = options;
  return {
    ...options,
    itemWeights,
    rows: normalized(rows, normalize),
    demand: normalized(represent, normalize, rows),
  };
}

/** Row a holds s(a, ·). */
function matrix({ rows, demand, metric }: Setting, fallback: Metric, against = demand): number[][] {
  if (metric === "precomputed") return rows;
  const similarity = similarities(metric ?? fallback, rows, demand);
  return rows.map((a) => against.map((v) => similarity(a, v)));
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
  exemplar({ rows, demand }) {
    const toOrigin = demand.map((v) => sum(v.map((x) => x * x)));
    const distances = rows.map((a) => demand.map((v) => squaredDistance(a, v)));
    return byColumn(
      distances,
      (entries, v) => (toOrigin[v] - Math.min(toOrigin[v], ...entries)) / demand.length,
    );
  },
  "facility-location"(setting) {
    const s = matrix(setting, "sqeuclidean");
    return byColumn(s, (entries) => Math.max(0, ...entries) / s[0].length);
  },
  "saturated-coverage"(setting) {
    const { demand, rows, metric = "cosine", saturation = 0.1 } = setting;
    const similarity = similarities(metric, rows, demand);
    const caps = demand.map((v) => saturation * sum(demand.map((u) => similarity(v, u))));
    return byColumn(matrix(setting, "cosine"), (entries, v) => Math.min(sum(entries), caps[v]));
  },
  "graph-cut"(setting) {
    const { demand, rows, k = Number.NaN, lambda = demand.length / (2 * k) } = setting;
    const relevance = matrix(setting, "cosine").map(sum);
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
  return (picks) => sum(terms.map(({ weight, f }) => weight * f([...initial, ...picks])));
}

/** For each represented row, the distance to its nearest pick or initial element. The loss is their mean. */
export function nearestDistances(data: Data, options: JobOptions, picks: number[]): number[] {
  const {
    rows,
    demand,
    metric = "sqeuclidean",
    initial = [],
    objective,
  } = settingOf(data, options);
  const centres = [...initial, ...picks].map((pick) => rows[pick]);
  if (objective === "exemplar") centres.push(range(rows[0].length).fill(0));
  return demand.map((v) => Math.min(...centres.map((centre) => distanceOf(metric)(centre, v))));
}
