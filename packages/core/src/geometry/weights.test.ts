import { Arena } from "@greedi/kernels";
import { expect, test } from "vitest";
import {
  CLOUDS,
  Dice,
  distanceOf,
  expectClose,
  range,
  sum,
} from "../../../../test/reference/index.ts";
import { nearestOracle } from "../objectives/nearest.ts";
import { lazyGreedy } from "../optimizers/greedy.ts";
import { addAll } from "../oracle.ts";
import { ClusterCenters } from "./centers.ts";
import { DemandOracle } from "./demand-oracle.ts";
import { PairDistances } from "./pair-distances.ts";
import { sumOver } from "./passes.ts";
import { totalSimilarities } from "./similarities.ts";
import { Space } from "./space.ts";
import { computeStatistics } from "./statistics.ts";

const METRICS = ["sqeuclidean", "euclidean", "cosine"];

function rowsOf(table, weights?) {
  const values = Float64Array.from(table.flat());
  const size = { count: table.length, width: table[0].length };
  return { kind: "dense", ...size, values, weights: weights && Float64Array.from(weights) };
}

/** The demand is these rows of the table, in parts of this size and weight. */
async function open(table, metric, { weights, order = range(table.length), ...parts } = {}) {
  const { size = table.length, weight = 1 } = parts;
  const settings = { terms: [{ metric }], normalize: "none" };
  const known = { represented: 1, width: table[0].length };
  const statistics = await computeStatistics(settings, known, (pass) =>
    sumOver(new Arena(), pass, [rowsOf(table, weights)]),
  );
  const demand = range(Math.ceil(order.length / size)).map((part) => {
    const own = order.slice(part * size, (part + 1) * size);
    const rows = rowsOf(
      own.map((row) => table[row]),
      weights && own.map((row) => weights[row]),
    );
    return { count: own.length, weight, load: () => rows };
  });
  const space = new Space(new Arena(), metric, "none", statistics);
  const oracle = nearestOracle(space, { rows: rowsOf(table) }, { demand, statistics });
  return { space, demand, oracle };
}

function greedy({ space, oracle }, size, k) {
  let picks = 0;
  const constraint = { allows: () => true, add: () => picks++, isFull: () => picks === k };
  const among = Uint32Array.from(range(size));
  return lazyGreedy(oracle, constraint, { arena: space.arena, among, size }).picks;
}

const WEIGHTS = {
  ordinary: (dice) => dice.below(4) * dice.uniform(),
  tiny: (dice) => 1e-30 * dice.uniform(),
  huge: (dice) => 1e30 * dice.uniform(),
  "both extremes": (dice) => [0, 1e-30, 1e-30, 1e30][dice.below(4)],
};

test.for(Object.keys(WEIGHTS))("gains, bounds and clusters under %s weights", async (kind) => {
  for (const metric of METRICS) {
    const dice = new Dice(kind, metric);
    const table = CLOUDS.normal(dice, 30, 3);
    const weights = table.map(() => WEIGHTS[kind](dice));
    const { space, oracle, demand } = await open(table, metric, { weights, size: 11, weight: 3 });
    const distance = distanceOf(metric);
    const nearest = table.map(() => space.maxDistance);
    // The heavy rows come first, so that later gains rest on the light ones alone.
    const picks = range(30)
      .sort((a, b) => weights[b] - weights[a])
      .slice(0, 20);
    const capacities = (vectors) => new Float64Array(vectors.count).fill(1e-12);
    const capped = new DemandOracle(new PairDistances(space, rowsOf(table), demand), {
      scale: 1,
      capacities,
    });
    expectClose(capped.gain(0), 3e-12 * sum(weights));
    expect(capped.of(0)).toBeGreaterThanOrEqual(capped.gain(0));
    for (const [rank, pick] of picks.entries()) {
      for (const candidate of range(30).filter((row) => !picks.slice(0, rank).includes(row))) {
        const rises = table.map((row, v) =>
          Math.max(0, nearest[v] - distance(row, table[candidate])),
        );
        const expected = 3 * sum(rises.map((rise, v) => weights[v] * rise));
        expectClose(oracle.gain(candidate), space.similarityPerDistance * expected, 1e-9);
        expect(oracle.bounds.of(candidate)).toBeGreaterThanOrEqual(oracle.gain(candidate));
      }
      oracle.add(pick);
      for (const [v, row] of table.entries()) {
        nearest[v] = v === pick ? 0 : Math.min(nearest[v], distance(row, table[pick]));
      }
    }
    const clusters = oracle.clustering.clusters(0, picks.length);
    expectClose(clusters.distance, 3 * sum(nearest.map((each, v) => weights[v] * each)), 1e-9);
    expectClose(clusters.largest, Math.max(...nearest.filter((_, v) => weights[v] > 0)), 1e-9);
    for (const rank of picks.keys()) {
      const members = range(30).filter((row) => clusters.owners[row] === rank);
      expect(clusters.sizes[rank]).toBe(members.length);
      expectClose(clusters.weights[rank], 3 * sum(members.map((row) => weights[row])));
    }
  }
});

test.for(METRICS)("total similarities are weighted, and R is not, under %s", async (metric) => {
  const dice = new Dice(metric);
  const table = CLOUDS.normal(dice, 25, 4);
  const weights = table.map(() => WEIGHTS.ordinary(dice));
  const { space, demand } = await open(table, metric, { weights, size: 7 });
  expect(space.maxDistance).toBe((await open(table, metric)).space.maxDistance);
  const totals = totalSimilarities(space, space.load(rowsOf(table)), demand);
  for (const [a, total] of totals.entries()) {
    const similarities = table.map((row) => space.similarity(distanceOf(metric)(row, table[a])));
    expectClose(total, sum(similarities.map((each, v) => weights[v] * each)));
  }
});

test("a far first row without weight leaves the moments and the centres alone", async () => {
  const [table, weights] = [
    [[1e9], [1], [5]],
    [0, 3, 1],
  ];
  const { space } = await open(table, "sqeuclidean", { weights });
  expect(space.extent).toMatchObject({ weight: 4, mean: Float64Array.of(2), spread: 12 });
  const centers = new ClusterCenters(space, 1);
  centers.add(rowsOf(table, weights), Int32Array.of(0, 0, 0));
  centers.settle([4]);
  expect([...centers.distances(rowsOf(table), Int32Array.of(0, 0, 0))].slice(1)).toEqual([1, 9]);
});

test("no bit of a gain depends on the order of the rows or on their parts", async () => {
  const dice = new Dice("order");
  // There are more rows than are summed at once, and their weights span more than two floats.
  const table = CLOUDS.normal(dice, 1200, 2);
  const weights = table.map(() => 10 ** (40 * dice.uniform()));
  const results = [];
  for (const layout of [{}, { order: dice.some(1200, 1200), size: 77 }]) {
    const { space, oracle, demand } = await open(table, "euclidean", { weights, ...layout });
    const totals = totalSimilarities(space, space.load(rowsOf(table.slice(0, 9))), demand);
    results.push([addAll(oracle, range(20)), totals]);
  }
  expect(results[1]).toEqual(results[0]);
});

test("exact ties go to the lowest position", async () => {
  const grid = range(144).map((cell) => [Math.floor(cell / 12), cell % 12]);
  expect(greedy(await open(grid, "euclidean", { weight: 1 / 3 }), 144, 1)).toEqual([65]);
  // Either row of a lone pair gains the same, though from different terms.
  for (const seed of range(20)) {
    const pair = CLOUDS.normal(new Dice(seed), 2, 2).map(([x, y]) => [x + 9, y]);
    const { oracle } = await open([[0.1, 0.2], ...pair], "euclidean");
    oracle.add(0);
    expect(oracle.gain(1)).toBe(oracle.gain(2));
  }
});

test("an outlier among the candidates does not spoil the first pick", async () => {
  const table = [[0], [1], [2], [3], [4], [1e9]];
  const opened = await open(table, "sqeuclidean", { order: range(5) });
  expect(greedy(opened, 6, 2)).toEqual([2, 0]);
});
