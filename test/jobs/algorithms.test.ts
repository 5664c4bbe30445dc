import { planJob, runEmbedded } from "@greedi/mapreduce";
import { describe, expect, test } from "vitest";
import {
  bruteForce,
  CLOUDS,
  CONSTRAINTS,
  Dice,
  expectAtMost,
  plainGreedy,
  range,
  sampleFor,
  valueFunction,
} from "../reference/index.ts";
import { jobOf, picksOf, run } from "./jobs.ts";

const COVERAGE = { objective: "coverage" };
const CUT = { objective: "graph-cut", metric: "precomputed", lambda: 4 };
const MEMORY = 2 ** 24;
const roundsNamed = ({ rounds }, wanted) => rounds.filter(({ name }) => name === wanted).length;

describe("exact runs give centralized Greedy's picks", () => {
  test.for([
    { ...COVERAGE, k: 30 },
    { ...COVERAGE, ...CONSTRAINTS["two quotas"], initial: [4] },
    { objective: "exemplar", k: 8, algorithm: "greedi" },
    { objective: "facility-location", metric: "haversine", k: 8, initial: [0, 7] },
    { objective: "saturated-coverage", k: 8, saturation: 0.1 },
    { objective: "feature-based", ...CONSTRAINTS.quota },
    { mix: { "facility-location": 1, "log-det": 2 }, k: 6 },
    { ...CUT, k: 20 },
  ])("%j", async (options) => {
    const data = sampleFor(options, 70, 0);
    const result = await run(data, { ...options, shards: 5, exact: true });
    expect(picksOf(result)).toEqual(plainGreedy(data, options));
    expect(result.exact).toEqual({ proven: true, rounds: roundsNamed(result, "map") });
  });

  test.for(["budget", "two budgets", "everything"])("under %s", async (name) => {
    const options = { objective: "exemplar", ...CONSTRAINTS[name] };
    const data = sampleFor(options, 90, 1);
    const exact = await run(data, { ...options, shards: 6, exact: true });
    expect(picksOf(exact)).toEqual(picksOf(await run(data, { ...options, algorithm: "greedy" })));
    expect(exact.exact.proven).toBe(true);
  });

  test("or say that they are unproven", async () => {
    const { exact, notices } = await run(sampleFor(COVERAGE, 70, 0), {
      ...COVERAGE,
      k: 5,
      shards: 5,
      exact: true,
      maxRounds: 1,
    });
    expect([exact, notices]).toEqual([
      { proven: false, rounds: 1 },
      [expect.stringContaining("unproven")],
    ]);
  });
});

test("refining keeps feasibility, never lowers the value, and often raises it", async () => {
  const setups = [
    COVERAGE,
    CUT,
    { objective: "exemplar" },
    { objective: "facility-location", initial: [3] },
    { objective: "log-det" },
  ];
  let raised = 0;
  for (const [seed, constraint] of [
    ...Object.values(CONSTRAINTS),
    { k: 6 },
    { k: 7 },
    { k: 8 },
  ].entries()) {
    const options = { ...setups[seed % setups.length], ...constraint, shards: 4, seed };
    const data = sampleFor(options, 100, seed);
    const [plain, refined] = await Promise.all(
      [false, true].map((refine) => run(data, { ...options, refine })),
    );
    expectAtMost(plain.value, refined.value);
    raised += refined.value > plain.value;
  }
  expect(raised).toBeGreaterThanOrEqual(3);
});

describe("Sample&Prune", () => {
  test.for([
    { ...COVERAGE, k: 4 },
    { ...COVERAGE, ...CONSTRAINTS["two quotas"], initial: [2] },
    { objective: "exemplar", ...CONSTRAINTS.quota },
    { objective: "feature-based", ...CONSTRAINTS.everything },
    { ...CUT, k: 4 },
  ])("takes many rounds to a good answer: %j", async (options) => {
    const data = sampleFor(options, 20, 0);
    const result = await run(data, {
      ...options,
      algorithm: "sample-prune",
      shards: 3,
      refine: false,
    });
    expect(roundsNamed(result, "prune")).toBeGreaterThan(2);
    expect(result.value).toBeGreaterThan(
      Math.max(0.7, result.guarantee?.ratio ?? 0) * bruteForce(data, options),
    );
  });

  test("takes no element far worse than the best", async () => {
    const options = { objective: "feature-based", k: 12, epsilon: 0.05 };
    const data = sampleFor(options, 150, 0);
    const f = valueFunction(data, options);
    const result = await run(data, { ...options, algorithm: "sample-prune", shards: 4 });
    for (const [rank, { gain }] of result.selected.entries()) {
      const before = picksOf(result).slice(0, rank);
      const others = range(150).filter((other) => !before.includes(other));
      expectAtMost(
        0.95 * (Math.max(...others.map((other) => f([...before, other]))) - f(before)),
        gain,
      );
    }
  });
});

test.for(["facility-location", "feature-based", "graph-cut"])(
  "%s is reduced in a tree when memory is short",
  async (objective) => {
    const dice = new Dice(objective);
    const rows = CLOUDS.clustered(dice, 3000, 600).map((row) => row.map(Math.abs));
    const options = { objective, k: 25, shards: 60, refine: false };
    const tight = { ...options, memory: MEMORY };
    expect((await planJob(jobOf({ rows }, tight))).treeDepth).toBeGreaterThan(1);
    const [flat, tree] = await Promise.all(
      [options, tight].map((each) => runEmbedded(jobOf({ rows }, each), { threads: 1 })),
    );
    expect([roundsNamed(flat, "combine"), roundsNamed(tree, "combine") > 0]).toEqual([0, true]);
    expect(new Set(picksOf(tree)).size).toBe(25);
    expect(tree.value).toBeGreaterThan(0.99 * flat.value);
    expect(tree.guarantee).toBeUndefined();
  },
);

test("the seed changes the picks, and the number of threads does not", async () => {
  const data = sampleFor({}, 600, 0);
  const picks = async (seed, threads) =>
    (await runEmbedded(jobOf(data, { k: 20, shards: 7, reducerSample: 100, seed }), { threads }))
      .selected;
  const first = await picks(1, 1);
  expect(await picks(1, 4)).toEqual(first);
  expect(await picks(2, 1)).not.toEqual(first);
});
