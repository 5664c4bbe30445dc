// `--certify` and `--refine` on near pairs, against HiGHS and brute force.
import { expect, test } from "vitest";
import { maximumCoverage } from "../../bench/experiments/optimum.ts";
import {
  allFeasible,
  CLOUDS,
  Dice,
  lossFunction,
  mean,
  meetsLowerQuotas,
  nearestDistances,
  range,
  sampleFor,
  sum,
  valueFunction,
} from "../reference/index.ts";
import { run } from "./jobs.ts";

const TIGHT = { objective: "facility-location", refine: true, certify: true };
const subsets = (count) =>
  range(2 ** count).map((bits) => range(count).filter((place) => (bits >> place) & 1));

/** As coverage: a row has an item for each step from one of its distances up to the next. */
function leastLoss(rows, k, budgets) {
  const sets = rows.map(() => []);
  const weights = [];
  for (const row of rows) {
    const distances = rows.map((other) => Math.hypot(row[0] - other[0], row[1] - other[1]));
    const order = range(rows.length).sort((a, b) => distances[a] - distances[b]);
    for (let rank = 1; rank < order.length; rank++) {
      for (const nearer of order.slice(0, rank)) sets[nearer].push(weights.length);
      weights.push(distances[order[rank]] - distances[order[rank - 1]]);
    }
  }
  return (sum(weights) - maximumCoverage({ sets, weights, k, budgets }).value) / rows.length;
}

test.for([undefined, 9])(
  "the picks and the bound meet HiGHS's least loss, budget %s",
  async (limit) => {
    const { columns } = sampleFor({}, 22, 0);
    const data = { rows: CLOUDS.normal(new Dice("median"), 22, 2), columns };
    const least = leastLoss(data.rows, 6, limit && [{ costs: columns.price, limit }]);
    const budgets = limit && [{ column: "price", limit }];
    const options = { ...TIGHT, metric: "euclidean", k: 6, budgets, shards: 3 };
    const { loss, lossLowerBound } = await run(data, options);
    expect(lossLowerBound).toBeLessThanOrEqual(least + 1e-6);
    expect(lossLowerBound).toBeGreaterThan(0.97 * least);
    expect(loss).toBeLessThan(1.005 * least);
  },
);

test.for([{ within: "kind" }, { atLeast: [{ column: "site", limit: 1 }] }])(
  "the picks and the bound meet the least loss under %j",
  async (more) => {
    const data = sampleFor({}, 11, 2);
    const options = { ...TIGHT, ...more, k: 5, shards: 2 };
    const rivals = allFeasible(data, options).filter((set) => meetsLowerQuotas(data, options, set));
    const least = Math.min(...rivals.map(lossFunction(data, options)));
    const { loss, lossLowerBound } = await run(data, options);
    expect(lossLowerBound).toBeLessThanOrEqual(least);
    expect(lossLowerBound).toBeGreaterThan(0.95 * least);
    expect(loss).toBeCloseTo(least, 9);
  },
);

test("a far outlier neither falsifies the bound nor empties it", async () => {
  const rows = [[1e9, 0], ...CLOUDS.normal(new Dice("outlier"), 9, 2)];
  const options = { ...TIGHT, k: 3, shards: 2 };
  const triples = subsets(10).filter(({ length }) => length === 3);
  const least = Math.min(
    ...triples.map((picks) => mean(nearestDistances({ rows }, options, picks))),
  );
  const { loss, lossLowerBound } = await run({ rows }, options);
  expect(lossLowerBound).toBeLessThanOrEqual(least);
  expect(lossLowerBound).toBeGreaterThan(0.9 * least);
  expect(loss).toBeCloseTo(least, 9);
});

test.for([
  { objective: "coverage", target: 1, cost: "price" },
  { objective: "coverage", target: 0.7 },
  { objective: "facility-location", targetLoss: 2, cost: "price", initial: [3] },
])("no cover is cheaper than the bound, and the picks are the cheapest: %j", async (question) => {
  const data = sampleFor({ objective: question.objective }, 10, 1);
  const f = valueFunction(data, question);
  const reaches = (picks) =>
    question.target
      ? f(picks) >= question.target * f(range(10))
      : mean(nearestDistances(data, question, picks)) <= question.targetLoss;
  const priceOf = (picks) =>
    question.cost ? sum(picks.map((pick) => data.columns.price[pick])) : picks.length;
  const least = Math.min(...subsets(10).filter(reaches).map(priceOf));
  const result = await run(data, { ...TIGHT, ...question, shards: 2 });
  const bound = result.costLowerBound ?? result.picksLowerBound;
  expect(bound).toBeLessThanOrEqual(least);
  expect(bound).toBeGreaterThan(0.7 * least);
  expect(result.cost ?? result.selected.length).toBeCloseTo(least, 9);
});

test("where the pairs outgrow memory, pricing keeps the bound true and close", async () => {
  const data = { rows: CLOUDS.normal(new Dice("priced"), 900, 2) };
  const options = { ...TIGHT, k: 5, shards: 2 };
  const priced = await run(data, { ...options, memory: 2 ** 22 });
  expect(priced.rounds.map(({ name }) => name)).toContain("price");
  expect(priced.lossLowerBound).toBeGreaterThan(0.95 * priced.loss);
  // Picks from all the pairs are the best known, so a bound from only some would pass their loss.
  const best = await run(data, { ...options, certify: false });
  expect(priced.lossLowerBound).toBeLessThanOrEqual(best.loss);
});

test("refining never loosens a bound, and certifying alone changes no pick", async () => {
  const data = { rows: CLOUDS.clustered(new Dice("loosens"), 60, 3) };
  const options = { objective: "facility-location", k: 15, algorithm: "greedy" };
  const plain = await run(data, options);
  const certified = await run(data, { ...options, certify: true });
  const refined = await run(data, { ...options, ...TIGHT });
  expect(certified.selected).toEqual(plain.selected);
  expect(refined.loss).toBeLessThan(plain.loss);
  expect(refined.lossLowerBound).toBeGreaterThanOrEqual(certified.lossLowerBound);
});

test("by default, points in the plane get swaps that medoid moves would not make", async () => {
  const data = { rows: CLOUDS.normal(new Dice("plane"), 150, 2) };
  const options = { objective: "facility-location", metric: "euclidean", k: 15 };
  const { loss } = await run(data, options);
  const { lossLowerBound } = await run(data, { ...options, certify: true });
  expect(loss).toBeLessThan(1.015 * lossLowerBound);
});
