import { createHash } from "node:crypto";
import type { JobOptions } from "@greedi/mapreduce";
import { type Data, range } from "./terms.ts";

/** Repeatable random choices. */
export class Dice {
  #state: number;

  constructor(...seed: unknown[]) {
    this.#state =
      1 + (createHash("sha1").update(JSON.stringify(seed)).digest().readUInt32LE() % 2147483646);
  }

  /** In (0, 1), by Park and Miller's generator. */
  uniform = (): number => {
    this.#state = (this.#state * 48271) % 2147483647;
    return this.#state / 2147483647;
  };

  normal = (): number =>
    Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());

  below(limit: number): number {
    return Math.floor(this.uniform() * limit);
  }

  oneOf<T>(choices: T[]): T {
    return choices[this.below(choices.length)];
  }

  /** `count` distinct numbers below `limit`, in random order. */
  some(count: number, limit: number): number[] {
    const ranks = range(limit).map(this.uniform);
    return range(limit)
      .sort((a, b) => ranks[a] - ranks[b])
      .slice(0, count);
  }

  table(count: number, width: number, entry: (row: number, column: number) => number): number[][] {
    return range(count).map((row) => range(width).map((column) => entry(row, column)));
  }
}

type Cloud = (dice: Dice, count: number, width: number) => number[][];

const cloud =
  (entry: (dice: Dice, row: number, column: number) => number): Cloud =>
  (dice, count, width) =>
    dice.table(count, width, (row, column) => entry(dice, row, column));

/** Vectors of the kinds that break rounded arithmetic. */
export const CLOUDS = {
  normal: cloud((dice) => dice.normal()),
  clustered: cloud(
    (dice, row, column) => 3 * Math.sin(7 * (row % 12) * (column + 1)) + 0.2 * dice.normal(),
  ),
  bytes: cloud((dice) => dice.below(256)),
  floats: cloud((dice) => Math.fround(dice.normal())),
  "far from the origin": cloud((dice) => 1e7 + dice.normal()),
  "one outlier": cloud((dice, row) => (row === 0 ? 1e6 : 1) * dice.normal()),
  "a sentinel value": cloud((dice, row, column) =>
    row === 5 && column === 0 ? 1e12 : dice.normal(),
  ),
  "columns of mixed scales": cloud((dice, _, column) => 1e3 ** (1 - (column % 3)) * dice.normal()),
  "rows of mixed scales": cloud((dice, row) => 1e3 ** (1 - (row % 3)) * dice.normal()),
  "two distant clumps": cloud((dice, row) => (row % 2) * 1e5 + dice.normal()),
  "zero rows": cloud((dice, row) => (row % 3 === 1 ? 0 : dice.normal())),
  "repeated rows": cloud((_, row, column) => Math.sin(1 + (row % 5) * (column + 2))),
  "identical rows": cloud((_, __, column) => 0.1 + column),
  "all zero": cloud(() => 0),
  huge: cloud((dice) => 1e60 * dice.normal()),
  tiny: cloud((dice) => 1e-60 * dice.normal()),
} satisfies Record<string, Cloud>;

const METRICS = ["sqeuclidean", "euclidean", "cosine", "haversine"] as const;
const NORMALIZATIONS = ["unit", "center-unit", "standardize"] as const;

/** Every objective, under each of its metrics, normalizations and parameters. */
export const SETUPS: JobOptions[] = [
  { objective: "coverage" },
  { objective: "probabilistic-coverage" },
  { objective: "feature-based" },
  { objective: "feature-based", concave: "log", normalize: "unit" },
  { objective: "exemplar" },
  { objective: "log-det" },
  { objective: "log-det", bandwidth: 3, noise: 0.3, normalize: "standardize" },
  ...METRICS.flatMap((metric) => [
    { objective: "facility-location", metric },
    { objective: "saturated-coverage", metric, saturation: 0.2 },
    { objective: "graph-cut", metric, lambda: 1 },
  ]),
  ...NORMALIZATIONS.flatMap((normalize) => [
    { objective: "exemplar", normalize },
    { objective: "facility-location", normalize },
    { objective: "facility-location", metric: "cosine" as const, normalize },
  ]),
  { objective: "facility-location", metric: "precomputed" },
  { objective: "graph-cut", metric: "precomputed", lambda: 2 },
  { mix: { "facility-location": 0.5, "log-det": 2 } },
  { mix: { exemplar: 4, "saturated-coverage": 0.1, "graph-cut": 0.05 }, lambda: 3 },
  { mix: { coverage: 1, "feature-based": 3 } },
];

/** These need a whole job, so only the random jobs draw them. */
export const MORE_SETUPS: JobOptions[] = [
  ...["distances", "jaccard"].flatMap((metric) => [
    { objective: "facility-location", metric },
    { objective: "facility-location", metric },
    { objective: "k-center", metric },
  ]),
  ...["euclidean", "sqeuclidean", "cosine", "haversine"].map((metric) => ({
    objective: "k-center",
    metric,
  })),
  ...["euclidean", "cosine", "haversine", "jaccard", "distances"].map((metric) => ({
    objective: "radius-coverage",
    metric,
  })),
];

function rowsFor(
  dice: Dice,
  { objective, mix = {}, metric }: JobOptions,
  count: number,
): number[][] {
  const sparse = (entry: () => number): number[][] =>
    dice.table(count, 30, (row, item) =>
      item === row % 30 || dice.uniform() < 0.12 ? entry() : 0,
    );
  if (metric === "jaccard") return dice.table(count, 8, () => dice.below(2));
  if (metric === "distances")
    return dice.table(count, count, (a, b) => (a === b ? 0 : dice.below(20)));
  if (metric === "precomputed") return dice.table(count, count, () => 100 * dice.uniform());
  if (metric === "haversine")
    return dice.table(count, 2, (_, column) => (column + 1) * 180 * (dice.uniform() - 0.5));
  if (objective === "coverage" || mix.coverage) return sparse(() => 1);
  if (objective === "probabilistic-coverage" || objective === "feature-based")
    return sparse(dice.uniform);
  return CLOUDS.normal(dice, count, 5);
}

/** A random input that suits the options, with two columns of labels and two of costs. */
export function sampleFor(options: JobOptions, count: number, seed: number): Data {
  const dice = new Dice(options, seed);
  const column = <T>(entry: () => T): T[] => range(count).map(entry);
  return {
    rows: rowsFor(dice, options, count),
    columns: {
      kind: column(() => "abc"[dice.below(3)]),
      site: column(() => "wxyz"[dice.below(4)]),
      price: column(() => 0.5 + 4 * dice.uniform()),
      mass: column(() => dice.below(5)),
    },
  };
}

const kinds = { column: "kind", limit: 2 };
const price = { column: "price", limit: 7 };

/** Every kind of built-in constraint, on the columns of `sampleFor`. */
export const CONSTRAINTS = {
  cardinality: { k: 4 },
  quota: { quotas: [{ column: "site", limit: 1 }] },
  "quota with an exception": {
    quotas: [
      { column: "kind", limit: 1 },
      { column: "kind", value: "b", limit: 2 },
    ],
  },
  "two quotas": { quotas: [kinds, { column: "site", limit: 1 }] },
  budget: { budgets: [price] },
  "two budgets": { budgets: [price, { column: "mass", limit: 5 }] },
  everything: { k: 3, quotas: [kinds], budgets: [price] },
} satisfies Record<string, JobOptions>;
