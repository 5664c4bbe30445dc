import { UsageError } from "@greedi/core";
import { assignRows, evaluateEmbedded, runEmbedded } from "@greedi/mapreduce";
import { expect, test } from "vitest";
import { CLOUDS, Dice, distanceOf, range } from "../reference/index.ts";
import { jobOf, picksOf } from "./jobs.ts";

const RADIUS = { objective: "radius-coverage" };
const distance = distanceOf("euclidean");
const roundsOf = ({ rounds }) => Object.fromEntries(rounds.map(({ name, tasks }) => [name, tasks]));

/** Greedy on the sets, with ties to the lowest index. */
function greedyCover(rows, radius, k) {
  const sets = rows.map((a) => range(rows.length).filter((v) => distance(a, rows[v]) <= radius));
  const covered = new Set();
  return range(k).map(() => {
    const gains = sets.map((set) => set.filter((v) => !covered.has(v)).length);
    const pick = gains.indexOf(Math.max(...gains));
    for (const v of sets[pick]) covered.add(v);
    return pick;
  });
}

test("the picks are Greedy's, in blocks of any size and on any number of threads", async () => {
  const rows = CLOUDS.clustered(new Dice(), 1200, 3);
  const wanted = greedyCover(rows, 0.2, 25);
  const job = (memory) => jobOf({ rows }, { radius: 0.2, k: 25, memory });
  const whole = await runEmbedded(job(), { threads: 1 });
  const inBlocks = await runEmbedded(job(2 ** 20), { threads: 2 });
  expect(roundsOf(whole).search).toBe(1);
  expect(roundsOf(inBlocks).search).toBeGreaterThan(3);
  expect(picksOf(whole)).toEqual(wanted);
  expect(picksOf(inBlocks)).toEqual(wanted);
  expect(whole).toMatchObject({ ...RADIUS, metric: "euclidean", parameters: { radius: 0.2 } });
});

test.for([
  {
    metric: "euclidean",
    radius: 5,
    rows: [
      [0, 0],
      [3, 4],
      [-5, 0],
      [0, 5.000001],
    ],
  },
  { metric: "euclidean", radius: 0.1, rows: [[0.3], [0.2], [0.4], [0.41]] },
  { metric: "sqeuclidean", radius: 0, rows: [[7], [7], [7], [7.0000001]] },
  {
    metric: "cosine",
    radius: 0,
    rows: [
      [0.1, 0.7],
      [0.3, 2.1],
      [1, 7],
      [1, 7.001],
    ],
  },
  {
    metric: "cosine",
    radius: 1,
    rows: [
      [1, 0],
      [0, 3],
      [0, 0],
      [-0.001, -1],
    ],
  },
])("a row at exactly $radius is covered under $metric", async ({ metric, radius, rows }) => {
  const { evaluations } = await evaluateEmbedded(jobOf({ rows }, { metric, radius }), [[0]]);
  expect(evaluations[0].value).toBe(3);
  const result = await runEmbedded(jobOf({ rows }, { metric, radius, k: 1, initial: [0] }));
  expect(result.initialValue).toBe(3);
});

test("a cover has no pick to spare, and assigns each row to a pick within the radius", async () => {
  const rows = CLOUDS.normal(new Dice(), 250, 2);
  const options = { ...RADIUS, radius: 0.3, target: 1, shards: 3 };
  const result = await runEmbedded(jobOf({ rows }, options), { threads: 1 });
  const picks = picksOf(result);
  expect(result).toMatchObject({ value: rows.length, shards: 3, target: { reached: true } });
  const coverers = rows.map((v) => picks.filter((pick) => distance(rows[pick], v) <= 0.3));
  const needed = coverers.filter(({ length }) => length === 1).flat();
  expect(new Set(needed)).toEqual(new Set(picks));

  const chunks = [];
  for await (const chunk of assignRows(jobOf({ rows }, options), picks)) chunks.push(chunk);
  const nearestOf = (v, row) =>
    coverers[row].reduce((a, b) => (distance(rows[b], v) < distance(rows[a], v) ? b : a));
  expect(chunks.flatMap(({ nearest }) => [...nearest])).toEqual(rows.map(nearestOf));
});

test("rows that no element reaches are reported, and assigned to none", async () => {
  const data = { rows: [[0], [10]], represent: [[1], [5], [9], [30]] };
  const options = { ...RADIUS, radius: 2, target: 1 };
  const result = await runEmbedded(jobOf(data, options));
  expect(result.value).toBe(2);
  expect(result.warnings).toEqual([expect.stringMatching(/^2 rows are further than 2 from every/)]);
  const { value } = await assignRows(jobOf(data, options), picksOf(result)).next();
  expect([...value.nearest]).toEqual([0, -1, 1, -1]);
});

test("on a matrix of distances, a pick covers the columns up to the radius", async () => {
  const data = {
    rows: [
      [0, 4, 9, 8],
      [5, 9, 5, 8],
      [6, 5, 6, 8],
    ],
    itemWeights: { 1: 1, 2: 2, 3: 4, 4: 8 },
  };
  const result = await runEmbedded(jobOf(data, { metric: "distances", radius: 5, k: 2 }));
  expect(result.selected).toEqual([
    { index: 1, gain: 5 },
    { index: 0, gain: 2 },
  ]);
  expect(result.warnings).toEqual([expect.stringMatching(/^1 column is further than 5/)]);
});

test("a radius that takes in too many pairs is refused in one line", async () => {
  const rows = CLOUDS.normal(new Dice(), 2000, 2);
  const refused = runEmbedded(jobOf({ rows }, { radius: 9, k: 3, memory: 2 ** 24 }));
  await expect(refused).rejects.toThrow(UsageError);
  await expect(refused).rejects.toThrow(/^--radius 9 takes in about 4000000 pairs .*--memory$/);
});
