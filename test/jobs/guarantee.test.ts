import { hardInstance } from "@greedi/instances";
import { runEmbedded } from "@greedi/mapreduce";
import { describe, expect, test } from "vitest";
import { datasetOf } from "../../bench/experiments/inputs.ts";
import { bruteForce, CONSTRAINTS, Dice, mean, range, sampleFor } from "../reference/index.ts";
import { additive, run } from "./jobs.ts";
import { FOREST } from "./plugins/index.ts";

const COVERAGE = { objective: "coverage" };
const CUT = { objective: "graph-cut", metric: "precomputed", lambda: 1 };
const SEEDS = range(5);

async function meanOverSeeds(data, options, ratio) {
  const values = [];
  for (const seed of SEEDS) {
    const { value, guarantee } = await run(data, { shards: 3, ...options, seed });
    expect(guarantee).toEqual(ratio && { ratio: expect.closeTo(ratio, 3), inExpectation: true });
    values.push(value);
  }
  return mean(values);
}

/**
 * A directed cut. Element 0 is worth the most alone, but takes away the whole worth of each of the
 * 30 leaves.
 */
const HUB = {
  rows: new Dice().table(32, 32, (a, b) =>
    a === 0 ? 1.1 * (b === 31) : Number(a < 31 && b === 0),
  ),
  columns: { kind: range(32), site: range(32).reverse(), price: range(32).fill(7 / 32) },
};

describe.for([
  ["cardinality", 0.316, 0.1],
  ["quota", 1 / 4, 1 / 10],
  ["budget", 0.175, 0.0745],
  ["two quotas", 1 / 6, 1 / 14],
])("%s", ([name, monotone, notMonotone]) => {
  test.for([
    [COVERAGE, monotone],
    [CUT, notMonotone],
  ])("%j averages %f of the optimum", async ([setup, ratio]) => {
    const options = { ...setup, ...CONSTRAINTS[name] };
    const data = sampleFor(options, 13, 0);
    // No proof covers a cut under a budget, so that ratio is met here but not promised.
    const promised = name === "budget" && setup === CUT ? undefined : ratio;
    expect(await meanOverSeeds(data, options, promised)).toBeGreaterThan(
      ratio * bruteForce(data, options),
    );
  });

  test("on a cut where Greedy falls short of the ratio, even one machine does not", async () => {
    const options = { ...CUT, ...CONSTRAINTS[name], k: name === "cardinality" ? 30 : undefined };
    const greedy = await run(HUB, { ...options, algorithm: "greedy" });
    expect(greedy.value).toBeLessThan(notMonotone * 30);
    expect(greedy.guarantee).toBeUndefined();
    for (const shards of [1, 2])
      expect((await run(HUB, { ...options, shards })).value).toBeGreaterThan(notMonotone * 30);
  });
});

test("under a budget, the ratio holds where either ranking alone would miss it", async () => {
  const options = { ...COVERAGE, budgets: [{ column: "price", limit: 20 }] };
  const prizeAmongTrifles = additive([100, ...range(20).fill(0.06)], {
    price: [20, ...range(20).fill(0.01)],
  });
  const bargainsAmongLuxuries = additive(
    range(40).map((i) => (i % 2 ? 1 : 1.1)),
    { price: range(40).map((i) => (i % 2 ? 1 : 20)) },
  );
  expect((await run(prizeAmongTrifles, { ...options, shards: 3 })).value).toBe(100);
  expect((await run(bargainsAmongLuxuries, { ...options, shards: 3 })).value).toBe(20);
});

test.for([
  ["centralized Greedy", { ...COVERAGE, k: 3, algorithm: "greedy", shards: 1 }, 0.632],
  ["an exact run", { objective: "exemplar", k: 3, exact: true }, 0.632],
  ["a quota cut off at k", { ...COVERAGE, ...CONSTRAINTS.quota, k: 3 }, 0.25],
  [
    "a plugin's matroid and a quota",
    { ...COVERAGE, ...CONSTRAINTS.quota, plugins: [FOREST] },
    1 / 6,
  ],
  ["a fixed partition", { ...COVERAGE, k: 3, algorithm: "greedi" }],
  ["mappers that score on their own shard", { objective: "exemplar", k: 3 }],
  ["an exact run cut short", { ...COVERAGE, k: 3, exact: true, maxRounds: 1 }],
  ["a cut that can be negative", { ...CUT, k: 3, lambda: 1.5 }],
  ["a mixture with such a cut", { mix: { "log-det": 1, "graph-cut": 1 }, k: 3, lambda: 9 }],
  ["a budget with k", { ...COVERAGE, ...CONSTRAINTS.budget, k: 3 }],
  ["two budgets", { ...COVERAGE, ...CONSTRAINTS["two budgets"] }],
  [
    "an oracle of unknown kind",
    { ...COVERAGE, k: 3, independent: (picks) => picks.filter((pick) => pick % 2).length < 2 },
  ],
  ["stochastic Greedy on shards", { ...COVERAGE, k: 3, optimizer: "stochastic" }],
])("the guarantee for %s is claimed only if it holds", async ([, options, ratio]) => {
  const { guarantee } = await run(sampleFor(options, 20, 0), { shards: 3, ...options });
  expect(guarantee?.ratio).toEqual(ratio && expect.closeTo(ratio, 3));
});

test("on the hard instance, GreeDi covers at most 210 of 1,100 items, and RandGreeDi four times as many", async () => {
  const instance = hardInstance(10);
  const covered = async (options) => {
    const job = { dataset: datasetOf(instance), options: { k: instance.k, ...options } };
    const { value, shards, upperBound } = await runEmbedded(job, { threads: 1 });
    expect([shards, upperBound]).toEqual([101, 1100]);
    return value;
  };
  expect(
    await covered({ algorithm: "greedi", partition: { column: "machine" } }),
  ).toBeLessThanOrEqual(210);
  for (const seed of range(3))
    expect(await covered({ shards: instance.machines, seed })).toBeGreaterThan(840);
});
