import { Arena } from "@greedi/kernels";
import { describe, expect, test } from "vitest";
import {
  CLOUDS,
  Dice,
  distanceOf,
  expectClose,
  range,
  squaredDistance,
  sum,
} from "../../../../test/reference/index.ts";
import { open, rowsOf } from "../../test/harness.ts";
import { cardinality } from "../constraints/cardinality.ts";
import { positions, take } from "../elements.ts";
import { spaceOf } from "../objectives/objective.ts";
import { takeRows } from "../rearrange.ts";
import { mapOf } from "./cell-map.ts";
import { divide } from "./divide.ts";
import { nearestCandidates } from "./nearest-candidates.ts";
import { NeighbourOracle } from "./neighbour-oracle.ts";
import { Queries } from "./queries.ts";
import { firstDistances, serveInOrder } from "./serve.ts";
import { visitPairsWithin } from "./within-radius.ts";

const CELL_ROWS = 10;

async function inCells(rows, metric) {
  const { context, elements } = await open({ rows }, { objective: "facility-location", metric });
  const space = spaceOf(context);
  const cells = divide(space, elements.rows, CELL_ROWS, new Dice("cells").uniform);
  const withCell = (cell, use) => use(take(elements, cells[cell].members));
  const source = { map: mapOf(cells), withCell };
  return { space, cells, source, all: elements.rows };
}

const places = (dice, count) =>
  dice.table(count, 2, (_, column) => (column + 1) * 180 * (dice.uniform() - 0.5));

const INPUTS = [
  ...Object.entries(CLOUDS).flatMap(([name, cloud]) => [
    [name, "euclidean", cloud(new Dice(name), 150, 2)],
    [name, "sqeuclidean", cloud(new Dice(name), 90, 19)],
  ]),
  ["zero rows", "cosine", CLOUDS["zero rows"](new Dice(), 150, 3)],
  ["places", "haversine", places(new Dice(), 150)],
];

describe.for(INPUTS)("%s, %s", ([, metric, rows]) => {
  const distances = rows.map((a) => rows.map((v) => distanceOf(metric)(a, v)));

  test("cells hold every row once, and none is large", async () => {
    const { cells } = await inCells(rows, metric);
    const members = cells.flatMap((cell) => [...cell.members]);
    expect(members.sort((a, b) => a - b)).toEqual(range(rows.length));
    expect(Math.max(...cells.map((cell) => cell.members.length))).toBeLessThan(2 * CELL_ROWS);
  });

  test("the pairs within a radius are all found, those at just that distance too", async () => {
    const { space, source, all } = await inCells(rows, metric);
    const sorted = distances.flat().sort((a, b) => a - b);
    for (const share of [0.01, 0.1, 0.4, 0.999]) {
      const radius = sorted[Math.floor(share * sorted.length)];
      const found = rows.map(() => []);
      visitPairsWithin(space, all, source, radius, (query, { index }, pairs) => {
        for (const place of pairs.places()) found[query].push(index[place]);
      });
      const wanted = distances.map((from) =>
        range(rows.length).filter((v) => from[v] <= radius * (1 + 1e-12)),
      );
      expect(found.map((some) => some.sort((a, b) => a - b))).toEqual(wanted);
    }
  });

  test("picks served in order lower each row by what they should", async () => {
    const { space, cells, all } = await inCells(rows, metric);
    const picks = new Dice("picks").some(80, rows.length);
    const served = cells.map(({ members, center }) => {
      const own = takeRows(all, members);
      const owners = new Int32Array(own.count);
      return { rows: own, center, distances: firstDistances(space, own, false), owners };
    });
    const falls = new Float64Array(picks.length);
    serveInOrder(new Queries(space, takeRows(all, picks)), served, falls);

    const nearest = rows.map(() => space.maxDistance);
    for (const [rank, pick] of picks.entries()) {
      const before = sum(nearest);
      const fall = sum(nearest.map((distance, v) => Math.max(0, distance - distances[pick][v])));
      for (const v of nearest.keys()) nearest[v] = Math.min(nearest[v], distances[pick][v]);
      expectClose(falls[rank], fall, 1e-9, fall + 1e-4 * before);
    }
    for (const [cell, { members }] of cells.entries()) {
      const { owners } = served[cell];
      const toOwners = Array.from(members, (v, row) => distances[picks[owners[row]]][v]);
      expectClose(sum(toOwners), sum(Array.from(members, (v) => nearest[v])), 1e-9, sum(nearest));
    }
  });
});

test("so many picks that cells are served in tiers have the falls of all the pairs", async () => {
  const dice = new Dice("tiers");
  const rows = CLOUDS.normal(dice, 300, 5);
  const picks = CLOUDS.normal(dice, 9000, 5);
  const { space, all } = await inCells([...rows, ...picks], "sqeuclidean");
  const weights = Float64Array.from(rows, () => dice.below(4));
  const own = { ...takeRows(all, range(300)), weights };
  const distances = firstDistances(space, own, false);
  const cell = { rows: own, center: new Float64Array(5), distances, owners: new Int32Array(300) };
  const falls = new Float64Array(picks.length);
  const queries = new Queries(space, rowsOf(picks));
  queries.speedUpGathering();
  serveInOrder(queries, [cell], falls);

  const expected = new Float64Array(picks.length);
  const distanceTo = distanceOf("sqeuclidean");
  for (const [v, row] of rows.entries()) {
    let nearest = { distance: space.maxDistance, rank: 0 };
    for (const [rank, pick] of picks.entries()) {
      const distance = distanceTo(row, pick);
      if (distance >= nearest.distance) continue;
      expected[rank] += weights[v] * (nearest.distance - distance);
      nearest = { distance, rank };
    }
    expect(cell.owners[v]).toBe(nearest.rank);
  }
  for (const [rank, fall] of expected.entries()) expectClose(falls[rank], fall, 1e-9, fall + 1);
});

test("a search opens only the cells that are near", async () => {
  const rows = CLOUDS.normal(new Dice(), 2000, 2);
  const { space, source } = await inCells(rows, "euclidean");
  let opened = 0;
  const withCell = (cell, use) => {
    opened++;
    source.withCell(cell, use);
  };
  visitPairsWithin(space, rowsOf([rows[0]]), { ...source, withCell }, 0.1, () => {});
  expect(opened).toBeGreaterThan(0);
  expect(opened).toBeLessThan(source.map.sizes.length / 10);
});

test.for([
  { seen: 600, least: 0.995 },
  { seen: 120, least: 0.95 },
])("rows that look at $seen find $least of their nearest", async ({ seen, least }) => {
  const rows = CLOUDS.normal(new Dice(), 600, 4);
  const { space, source, all } = await inCells(rows, "sqeuclidean");
  const lists = nearestCandidates(new Queries(space, all), source, { neighbours: 9, seen });
  const hits = rows.map((row, query) => {
    const distances = rows.map((other) => squaredDistance(row, other));
    const ninth = distances.toSorted((a, b) => a - b)[8];
    const found = new Set(lists.read(query));
    expect(found.size).toBe(9);
    return [...found].filter((other) => distances[other] <= ninth).length;
  });
  expect(sum(hits) / (9 * rows.length)).toBeGreaterThan(least);
});

test("Greedy picks the same when it can hold only some of the pairs", () => {
  const dice = new Dice("lists");
  const [count, length] = [300, 12];
  const parts = range(3).map(() => ({
    offsets: positions(101).map((row) => row * length),
    candidates: Uint32Array.from(range(100).flatMap(() => dice.some(length, count))),
    distances: Float32Array.from(range(100 * length), dice.uniform),
    levels: Float32Array.from(range(100), () => 0.5 + dice.uniform()),
    weights: Float64Array.from(range(100), dice.uniform),
  }));
  const costs = Float64Array.from(range(count), () => 0.1 + dice.uniform());
  const pickWith = (room, divisors) => {
    let readings = 0;
    const read = () => {
      readings++;
      return parts;
    };
    const stored = { rows: count, pairs: count * length, parts: read };
    const oracle = new NeighbourOracle(stored, count, room, 1);
    const options = { arena: new Arena(), among: positions(count), size: count, divisors };
    return { run: oracle.greedy(oracle, cardinality(90), options), readings };
  };
  for (const divisors of [undefined, costs]) {
    const [roomy, cramped] = [pickWith(count * length, divisors), pickWith(1, divisors)];
    expect(roomy.run.picks).toHaveLength(90);
    expect(cramped.run).toEqual(roomy.run);
    expect(cramped.readings).toBeGreaterThan(2 * roomy.readings);
  }
});
