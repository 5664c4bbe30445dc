import { assignRows, evaluateEmbedded } from "@greedi/mapreduce";
import { describe, expect, test } from "vitest";
import {
  CLOUDS,
  Dice,
  expectAtMost,
  expectClose,
  nearestDistances,
  plainGreedy,
  range,
  sampleFor,
  valueFunction,
} from "../reference/index.ts";
import { additive, jobOf, picksOf, run } from "./jobs.ts";
import { isForest } from "./plugins/index.ts";

const COVERAGE = { objective: "coverage" };

describe("a target", () => {
  test.for([
    { ...COVERAGE, target: 1 },
    { ...COVERAGE, target: 0.8, initial: [5], algorithm: "sample-prune" },
    { objective: "feature-based", target: 0.93 },
    { objective: "probabilistic-coverage", target: 0.9, exact: true },
    { objective: "exemplar", target: 0.7, refine: true },
    { objective: "facility-location", metric: "cosine", target: 0.95 },
    { objective: "saturated-coverage", target: 0.99 },
    { mix: { "log-det": 1, exemplar: 2 }, target: 0.5 },
  ])("is reached by the last pick and not before: %j", async (options) => {
    const data = sampleFor(options, 100, 0);
    const result = await run(data, { ...options, shards: 3 });
    const goal = options.target * valueFunction(data, { ...options, initial: [] })(range(100));
    expectClose(result.target.value, goal);
    expect(result.target.reached).toBe(true);
    expectAtMost(goal, result.value);
    expect(result.value - result.selected.at(-1).gain).toBeLessThan(goal);
  });

  test("that k forbids is reported as missed, and one that the initial elements meet takes no pick", async () => {
    const data = additive([5, 1, 1, 1]);
    const missed = await run(data, { ...COVERAGE, target: 1, k: 2 });
    expect(missed).toMatchObject({
      value: 6,
      target: { value: 8, reached: false },
      notices: [expect.any(String)],
    });
    const met = await run(data, { ...COVERAGE, target: 0.5, initial: [0] });
    expect(met).toMatchObject({ selected: [], target: { reached: true } });
  });
});

describe("representing another set", () => {
  const dice = new Dice("represent");
  const around = (centre, count) =>
    CLOUDS.normal(dice, count, 4).map((row) => row.map((x) => x + centre));
  const data = { rows: [...around(-6, 50), ...around(6, 15)], represent: around(6, 23) };

  test.for(["facility-location", "exemplar", "saturated-coverage", "graph-cut"])(
    "by %s picks near it",
    async (objective) => {
      const options = {
        objective,
        k: 4,
        ...(objective === "graph-cut" && { lambda: 0.5 }),
        ...(objective === "saturated-coverage" && { saturation: 0.5 }),
      };
      expect(
        Math.min(...picksOf(await run(data, { ...options, shards: 4 }))),
      ).toBeGreaterThanOrEqual(50);
      expect(picksOf(await run(data, { ...options, shards: 4, exact: true }))).toEqual(
        plainGreedy(data, options),
      );
    },
  );

  test("works with a sample, a target and standardized columns", async () => {
    const options = {
      objective: "exemplar",
      normalize: "standardize",
      shards: 3,
      reducerSample: 9,
      target: 0.98,
    };
    const { target } = await run(data, options);
    expect(target).toEqual({
      value: expect.closeTo(0.98 * valueFunction(data, options)(range(65)), 8),
      reached: true,
    });
  });
});

test("initial elements let a second job go on where the first stopped", async () => {
  const options = { objective: "log-det", algorithm: "greedy" };
  const data = sampleFor(options, 50, 0);
  const all = picksOf(await run(data, { ...options, k: 9 }));
  expect(picksOf(await run(data, { ...options, k: 5, initial: all.slice(0, 4) }))).toEqual(
    all.slice(4),
  );
});

test.for([
  { algorithm: "greedy" },
  { shards: 4 },
  { shards: 4, exact: true },
  { shards: 4, algorithm: "sample-prune" },
  { shards: 4, refine: true },
])("%j stops at zero gains and says so, unless told to fill", async (how) => {
  const data = { rows: range(30).map((row) => [row % 2, 1 - (row % 2)]) };
  const stopped = await run(data, { ...COVERAGE, ...how, k: 9 });
  expect(stopped).toMatchObject({
    selected: { length: 2 },
    notices: [expect.stringMatching(/2 of 9.*--fill/)],
  });
  const filled = await run(data, { ...COVERAGE, ...how, k: 9, fill: true });
  expect(filled).toMatchObject({ value: 2, selected: { length: 9 }, notices: [] });
});

test("an independence oracle finds a heaviest spanning forest", async () => {
  const data = additive(range(25).map(new Dice("edges").uniform), sampleFor({}, 25, 0).columns);
  const options = { ...COVERAGE, independent: (picks) => isForest(data, picks), initial: [3] };
  expect(picksOf(await run(data, { ...options, shards: 3 }))).toEqual(plainGreedy(data, options));
});

test("any selection can be evaluated, feasible or not, and its rows assigned", async () => {
  const options = { objective: "facility-location", metric: "euclidean", k: 3, initial: [8] };
  const data = sampleFor(options, 60, 0);
  const selections = [[], [59, 0, 31], [1, 2, 3, 4]];
  const { evaluations } = await evaluateEmbedded(jobOf(data, options), selections, { threads: 1 });
  expect(evaluations.map(({ feasible }) => feasible)).toEqual([true, true, false]);
  for (const [i, picks] of selections.entries())
    expectClose(evaluations[i].value, valueFunction(data, options)(picks));

  const distances = nearestDistances(data, options, selections[1]);
  const seen = [];
  for await (const { start, nearest, distance } of assignRows(
    jobOf(data, options),
    selections[1],
  )) {
    for (const [i, pick] of nearest.entries()) {
      seen.push(start + i);
      expectClose(distance[i], distances[start + i]);
      expectClose(
        nearestDistances(data, { ...options, initial: [] }, [pick])[start + i],
        distance[i],
      );
    }
  }
  expect(seen).toEqual(range(60));
});
