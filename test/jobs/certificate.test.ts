import { expect, test } from "vitest";
import { maximumCoverage } from "../../bench/experiments/optimum.ts";
import {
  bruteForce,
  CLOUDS,
  CONSTRAINTS,
  Dice,
  expectAtMost,
  expectClose,
  mean,
  nearestDistances,
  range,
  sampleFor,
} from "../reference/index.ts";
import { additive, run } from "./jobs.ts";

test.for(Object.keys(CONSTRAINTS))(
  "under %s, the bound is at least HiGHS's optimum, and not vacuous",
  async (name) => {
    const options = { objective: "coverage", ...CONSTRAINTS[name], shards: 4 };
    const dice = new Dice(name);
    const rows = dice.table(70, 200, (row, item) =>
      Number(item === row || dice.uniform() < 1.2 / (item + 2) ** 0.7),
    );
    const data = {
      ...sampleFor(options, 70, 0),
      rows,
      itemWeights: range(200).map(() => 3 * dice.uniform()),
    };
    const { k, quotas = [], budgets = [] } = options;
    const limitOf = (column, group) =>
      quotas.findLast((q) => q.column === column && (q.value ?? group) === group).limit;
    const { value: optimum } = maximumCoverage({
      sets: rows.map((row) => range(200).filter((item) => row[item])),
      weights: data.itemWeights,
      k,
      // A quota is a budget for each group, in which its members cost 1.
      budgets: [
        ...budgets.map(({ column, limit }) => ({ costs: data.columns[column], limit })),
        ...quotas.flatMap(({ column }) =>
          [...new Set(data.columns[column])].map((group) => ({
            costs: data.columns[column].map((own) => Number(own === group)),
            limit: limitOf(column, group),
          })),
        ),
      ],
    });
    const { value, upperBound, certified } = await run(data, options);
    expect(value).toBeLessThanOrEqual(optimum + 1e-5);
    expect(upperBound).toBeGreaterThanOrEqual(optimum - 1e-5);
    expect(upperBound).toBeLessThan(1.6 * optimum);
    expectClose(certified, value / upperBound);
  },
);

test("where values add up, the bound is the optimum itself", async () => {
  const dice = new Dice("additive");
  const data = additive(range(14).map(dice.uniform), sampleFor({}, 14, 0).columns);
  for (const name of ["cardinality", "quota", "quota with an exception"]) {
    const options = { objective: "coverage", ...CONSTRAINTS[name], shards: 3 };
    expectClose((await run(data, options)).upperBound, bruteForce(data, options));
  }
});

test.for([
  { reducerSample: 0 },
  { reducerSample: 3, metric: "cosine" },
  { algorithm: "greedi", metric: "euclidean", initial: [1] },
  { algorithm: "sample-prune", reducerSample: 2 },
  { optimizer: "stochastic", epsilon: 0.9 },
])("a poor answer's bounds hold too, on the loss as well: %j", async (weakness) => {
  const options = {
    objective: "facility-location",
    k: 3,
    shards: 4,
    refine: false,
    certify: true,
    ...weakness,
  };
  const data = { rows: CLOUDS.normal(new Dice(weakness), 24, 30) };
  const { upperBound, lossLowerBound } = await run(data, options);
  expectAtMost(bruteForce(data, options), upperBound);
  const leastLoss = -bruteForce(
    data,
    options,
    (picks) => -mean(nearestDistances(data, options, picks)),
  );
  expectAtMost(lossLowerBound, leastLoss);
  expect(lossLowerBound).toBeGreaterThan(leastLoss / 2);
});

test("a bound comes unasked only where it takes one linear pass, and never for a cut", async () => {
  const boundOf = async (options) =>
    (await run(sampleFor(options, 20, 0), { k: 3, ...options })).upperBound;
  expect(await boundOf({ objective: "feature-based" })).toBeGreaterThan(0);
  expect(await boundOf({ objective: "feature-based", certify: false })).toBeUndefined();
  expect(await boundOf({ objective: "exemplar", shards: 2 })).toBeUndefined();
  await expect(boundOf({ objective: "graph-cut", certify: true })).rejects.toThrow(
    /needs a monotone objective/,
  );
});
