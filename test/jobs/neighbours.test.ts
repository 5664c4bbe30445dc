import { evaluateEmbedded, planJob, runEmbedded } from "@greedi/mapreduce";
import { expect, test } from "vitest";
import {
  CLOUDS,
  Dice,
  expectAtMost,
  expectClose,
  isFeasible,
  mean,
  range,
  squaredDistance,
} from "../reference/index.ts";
import { jobOf, picksOf } from "./jobs.ts";

/** So little memory that a few thousand rows take several blocks, and their lists are short. */
const CRAMPED = { algorithm: "neighbours", memory: 3 * 2 ** 20 };
const COUNT = 3000;

const runOn = (data, options, threads = 1) => runEmbedded(jobOf(data, options), { threads });

/** The loss, each gain but the first and each cluster's size must be those of all the pairs. */
function expectExact(result, { rows, represent = rows }, initial = []) {
  const nearest = represent.map(() => ({ distance: Number.POSITIVE_INFINITY, owner: -1 }));
  const losses = [...initial, ...picksOf(result)].map((owner) => {
    for (const [v, row] of represent.entries()) {
      const distance = squaredDistance(row, rows[owner]);
      if (distance < nearest[v].distance) nearest[v] = { distance, owner };
    }
    return mean(nearest.map(({ distance }) => distance));
  });
  expectClose(result.loss, losses.at(-1));
  for (const [rank, { index, gain, clusterSize }] of result.selected.entries()) {
    const step = initial.length + rank;
    if (step > 0) expectClose(gain, losses[step - 1] - losses[step], 1e-9, losses[step - 1]);
    expect(clusterSize).toBe(nearest.filter(({ owner }) => owner === index).length);
  }
}

/** Clumps of very different sizes and widths. The tight ones are larger than a row's list. */
function towns(dice, count) {
  const centers = dice.table(25, 2, () => 1000 * dice.uniform());
  return range(count).map(() => {
    const town = Math.floor(25 * dice.uniform() ** 2);
    return centers[town].map((x) => x + 0.01 * 1.4 ** town * dice.normal());
  });
}

const copies = (dice, count) => {
  const distinct = CLOUDS.normal(dice, 30, 6);
  return range(count).map((row) => distinct[row % 30]);
};

test.for([
  ["many dimensions", CLOUDS.clustered(new Dice(), COUNT, 12), 150, 1.02],
  ["few picks", CLOUDS.normal(new Dice(), COUNT, 8), 10, 1.05],
  ["a plane", CLOUDS.normal(new Dice(), COUNT, 2), 150, 1.1],
  ["towns", towns(new Dice(), COUNT), 150, 1.2],
  ["two distant clumps", CLOUDS["two distant clumps"](new Dice(), COUNT, 3), 150, 1.1],
  ["a hundred copies of each row", copies(new Dice(), COUNT), 60, 1],
])("%s: the loss is near Greedy's, and every figure is exact", async ([, rows, k, most]) => {
  const result = await runOn({ rows }, { ...CRAMPED, k });
  const greedy = await runOn({ rows }, { algorithm: "greedy", k });
  expect(result.rounds.find(({ name }) => name === "search").tasks).toBeGreaterThan(2);
  expect(result.selected).toHaveLength(greedy.selected.length);
  expectAtMost(result.loss, most * greedy.loss);
  expectExact(result, { rows });
});

test("it keeps to constraints and initial elements, on any number of threads", async () => {
  const dice = new Dice("constraints");
  const columns = {
    kind: range(COUNT).map(() => "abcd"[dice.below(4)]),
    price: range(COUNT).map(() => 0.5 + 4 * dice.uniform()),
  };
  const data = { rows: CLOUDS.normal(dice, COUNT, 6), columns };
  const problem = {
    quotas: [{ column: "kind", limit: 30 }],
    budgets: [{ column: "price", limit: 100 }],
    initial: dice.some(20, COUNT),
  };
  const result = await runOn(data, { ...CRAMPED, ...problem });
  const greedy = await runOn(data, { algorithm: "greedy", ...problem });
  expect(isFeasible(data, problem, picksOf(result))).toBe(true);
  expectAtMost(result.loss, 1.05 * greedy.loss);
  expectExact(result, data, problem.initial);
  expect((await runOn(data, { ...CRAMPED, ...problem }, 2)).selected).toEqual(result.selected);
});

test("with weights, classes and scores, its figures are those of any other scoring", async () => {
  const dice = new Dice("classes");
  const columns = {
    kind: range(COUNT).map(() => "abc"[dice.below(3)]),
    people: range(COUNT).map(() => dice.below(4) ** 3),
    merit: range(COUNT).map(dice.uniform),
  };
  const data = { rows: CLOUDS.normal(dice, COUNT, 6), columns };
  const problem = { k: 120, weights: "people", within: "kind", scores: "merit", scoreWeight: 1e-3 };
  const result = await runOn(data, { ...CRAMPED, ...problem });
  const greedy = await runOn(data, { algorithm: "greedy", ...problem });
  expectAtMost(result.loss, 1.05 * greedy.loss);
  const [scored] = (await evaluateEmbedded(jobOf(data, problem), [picksOf(result)])).evaluations;
  expectClose(result.loss, scored.loss);
  for (const [rank, { gain, clusterWeight }] of scored.selected.entries()) {
    expectClose(result.selected[rank].gain, gain);
    expect(result.selected[rank].clusterWeight).toBe(clusterWeight);
  }
});

test("it picks from one set to represent another", async () => {
  const dice = new Dice("represent");
  const data = { rows: CLOUDS.normal(dice, 2000, 5), represent: CLOUDS.normal(dice, 2500, 5) };
  const result = await runOn(data, { ...CRAMPED, k: 100 });
  expectAtMost(result.loss, 1.05 * (await runOn(data, { algorithm: "greedy", k: 100 })).loss);
  expectExact(result, data);
});

test("the planner takes it for many picks, unless the options ask for shards", async () => {
  const data = { rows: CLOUDS.normal(new Dice(), 20_000, 2) };
  const planned = async (options) => (await planJob(jobOf(data, options))).algorithm;
  expect(await planned({ k: 2000 })).toBe("neighbours");
  expect(await planned({ k: 20 })).toBe("randgreedi");
  expect(await planned({ k: 2000, shards: 4 })).toBe("randgreedi");
  expect(await planned({ k: 2000, algorithm: "randgreedi" })).toBe("randgreedi");
  expect(await planned({ k: 2000, objective: "log-det" })).toBe("randgreedi");
  await expect(planned({ k: 9, objective: "log-det", algorithm: "neighbours" })).rejects.toThrow(
    /^--algorithm neighbours needs exemplar or facility-location/,
  );
});

/** Lone outliers and far clumps of three, of which a sample would miss some. */
function withStrays(dice, rows) {
  const strays = dice.some(12, rows.length);
  const places = dice.table(6, rows[0].length, () => 1e4 * dice.normal());
  const clumpOf = [0, 1, 2, 3, 3, 3, 4, 4, 4, 5, 5, 5];
  for (const [stray, row] of strays.entries()) {
    rows[row] = places[clumpOf[stray]].map((x) => x + dice.normal());
  }
  return rows;
}

test("far rows get their picks though only a sample of the rows has lists", async () => {
  const dice = new Dice("strays");
  const data = { rows: withStrays(dice, CLOUDS.normal(dice, COUNT, 20)) };
  const result = await runOn(data, { ...CRAMPED, k: 12, refine: false });
  expectAtMost(result.loss, 1.1 * (await runOn(data, { algorithm: "greedy", k: 12 })).loss);
  expectExact(result, data);
});

/** So many rows that only a third are searched. The last ten are their clusters' very centres. */
function manyRows(dice) {
  const centers = dice.table(10, 17, () => 30 * dice.normal());
  const around = range(200_000).map((row) => centers[row % 10].map((x) => x + dice.normal()));
  return [...around, ...centers];
}

test("a search of a sample ends on the best rows of all", async () => {
  const data = { rows: manyRows(new Dice("sample")) };
  const result = await runOn(data, { algorithm: "neighbours", k: 9, initial: [0] }, 2);
  expect(result.rounds.map(({ name }) => name)).toContain("k-means");
  expect(picksOf(result).sort()).toEqual(range(9).map((place) => 200_001 + place));
  expectExact(result, data, [0]);
});

test("far rows get their picks though they are outside the sample", async () => {
  const dice = new Dice("strays");
  const data = { rows: withStrays(dice, manyRows(dice)) };
  // A row is about 17 from its centre, and one stray without a pick would add thousands.
  expectAtMost((await runOn(data, { algorithm: "neighbours", k: 16 }, 2)).loss, 25);
});
