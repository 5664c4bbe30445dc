// Small questions whose answers can be worked out by hand.

import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { openDataset } from "@greedi/formats";
import { assignRows, planJob, runEmbedded } from "@greedi/mapreduce";
import { afterAll, describe, expect, onTestFinished, test } from "vitest";
import { Dice, range, sum } from "../reference/index.ts";
import { additive, expectTrue, jobOf, picksOf } from "./jobs.ts";
import { pool, runOnPool } from "./pool.ts";

afterAll(() => pool.close());

const onLine = (xs, columns?) => ({ rows: xs.map((x) => [x]), columns });
const COVER = { objective: "coverage" };

/** Sets as rows of zeros and ones. */
function sets(members, columns?) {
  const items = range(1 + Math.max(...members.flat()));
  return { rows: members.map((set) => items.map((item) => Number(set.includes(item)))), columns };
}

async function answer(data, options) {
  const result = await runOnPool(data, options);
  expectTrue(result, data, options);
  return result;
}

describe("a far outlier", () => {
  const data = onLine([0, 1, 2, 3, 4, 10, 11, 12, 13, 14, 999_999_999]);

  test("leaves the bound on the loss true", async () => {
    const { lossLowerBound } = await answer(data, { k: 3, certify: true, algorithm: "greedy" });
    expect(lossLowerBound).toBeLessThanOrEqual(20 / 11);
  });

  test("does not let a target of 1 stop early, nor exemplar look optimal", async () => {
    expect((await answer(data, { target: 1 })).loss).toBe(0);
    const { certified } = await answer(data, {
      objective: "exemplar",
      k: 2,
      certify: true,
      refine: false,
    });
    expect(certified).toBeLessThanOrEqual(1);
    const poor = await answer(data, {
      objective: "exemplar",
      k: 3,
      certify: true,
      algorithm: "greedy",
    });
    expect(poor.upperBound).toBeGreaterThan(poor.value);
  });
});

test("a budget allows for the rounding of decimals, and for nothing else", async () => {
  const pick = async (costs, limit) => {
    const data = additive(
      costs.map(() => 1),
      { cost: costs },
    );
    return runOnPool(data, { ...COVER, budgets: [{ column: "cost", limit }] });
  };
  expect((await pick([10_000_000_000_009], 10_000_000_000_000)).selected).toEqual([]);
  expect((await pick([2 ** 52, 1], 2 ** 52)).selected).toHaveLength(1);
  expect((await pick([0.1, 0.2], 0.3)).selected).toHaveLength(2);
  const hundredths = await pick(
    range(100).map(() => 0.07),
    7,
  );
  expect([hundredths.selected.length, hundredths.spent]).toEqual([
    100,
    { cost: expect.closeTo(7, 12) },
  ]);
});

describe("a target", () => {
  test("under a budget takes the one pick that is enough", async () => {
    const data = additive([50, ...range(60).map(() => 1)], {
      cost: [100, ...range(60).map(() => 1)],
    });
    const options = { ...COVER, target: 0.45, budgets: [{ column: "cost", limit: 100 }] };
    for (const shards of [1, 3])
      expect(picksOf(await answer(data, { ...options, shards }))).toEqual([0]);
  });

  test("drops a pick that later ones made redundant", async () => {
    const data = sets([
      [0, 1, 3, 4],
      [0, 1, 2],
      [3, 4, 5],
    ]);
    expect(picksOf(await answer(data, { ...COVER, target: 1 }))).toEqual([1, 2]);
  });

  test("with costs pays only for what is wanted", async () => {
    const data = additive([90, 10], { cost: [9, 2] });
    const { cost, selected } = await answer(data, { ...COVER, target: 0.1, cost: "cost" });
    expect([cost, selected[0].index]).toEqual([2, 1]);
  });

  test("on the loss takes a pick for each region, and a share of the value gets a warning", async () => {
    const data = onLine([0, 1, 2, 100, 101, 102, 200, 201, 202]);
    const result = await answer(data, { metric: "euclidean", targetLoss: 1 });
    expect([picksOf(result).sort(), result.warnings]).toEqual([[1, 4, 7], []]);
    expect((await answer(data, { target: 0.5 })).warnings).toEqual([
      expect.stringMatching(/--target-loss/),
    ]);
    await expect(runOnPool(data, { target: 0.5, strict: true })).rejects.toThrow(/--strict/);
  });
});

test("weights move the pick to where the people are", async () => {
  const data = onLine([0, 1, 2, 3, 50], { people: [1, 1, 1, 0, 997] });
  const { selected, loss } = await answer(data, { k: 1, metric: "euclidean", weights: "people" });
  expect(selected).toMatchObject([{ index: 4, clusterSize: 5, clusterWeight: 1000 }]);
  expect(loss).toBeCloseTo(0.147, 12);
});

test("a sample keeps the heavy rows", async () => {
  const heavy = [100, 900, 1700];
  const people = range(2000).map((row) => (heavy.includes(row) ? 1e6 : 1));
  const data = {
    ...onLine(range(2000)),
    represent: onLine(range(2000)).rows,
    representColumns: { people },
  };
  const options = {
    k: 3,
    metric: "euclidean",
    weights: "people",
    shards: 1,
    reducerSample: 40,
    refine: false,
  };
  expect(picksOf(await runOnPool(data, options)).sort((a, b) => a - b)).toEqual(heavy);
});

test("within classes, a class without a pick is reported", async () => {
  const data = onLine([0, 1, 2, 1, 1, 9], { label: [..."aaabbc"] });
  const { selected, unserved, warnings } = await answer(data, { k: 2, within: "label" });
  expect(selected.map(({ index, clusterSize }) => [index, clusterSize])).toEqual([
    [1, 3],
    [3, 2],
  ]);
  expect([unserved, warnings]).toEqual([1, [expect.stringMatching(/no pick can serve 1 row/)]]);
});

test("the default weight of scores follows the scale of the scores and of the data", async () => {
  const dice = new Dice("scores");
  const [xs, merits] = [range(60).map(dice.normal), range(60).map(dice.uniform)];
  const run = (stretch, unit) =>
    answer(
      onLine(
        xs.map((x) => stretch * x),
        { merit: merits.map((merit) => unit * merit) },
      ),
      { k: 5, scores: "merit" },
    );
  const result = await run(1, 1);
  expect(picksOf(await run(1024, 1 / 4096))).toEqual(picksOf(result));
  const plain = await answer(onLine(xs), { k: 5 });
  const meritOf = (each) => sum(picksOf(each).map((pick) => merits[pick]));
  expect(meritOf(result)).toBeGreaterThan(meritOf(plain));
  expect(result.loss).toBeLessThan(4 * plain.loss);
});

test("k-center states its factor, and refining finds the middle", async () => {
  const data = onLine([0, 0.1, 0.2, 0.3, 5.2, 10]);
  const options = { objective: "k-center", k: 1 };
  expect(await answer(data, options)).toMatchObject({ loss: 10, lossGuarantee: 2 });
  expect(await answer(data, { ...options, shards: 2 })).toMatchObject({ lossGuarantee: 4 });
  expect(picksOf(await answer(data, { ...options, refine: true }))).toEqual([4]);
});

test("lower quotas are met at no gain, and within a budget that Greedy would spend otherwise", async () => {
  const data = additive([9, 8, 0, 1], { kind: [..."aabb"], cost: [5, 1, 1, 5] });
  const options = { ...COVER, k: 3, atLeast: [{ column: "kind", value: "b", limit: 2 }] };
  expect(picksOf(await answer(data, options)).sort()).toEqual([0, 2, 3]);
  const tight = await answer(data, { ...options, budgets: [{ column: "cost", limit: 7 }] });
  expect([picksOf(tight).sort(), tight.warnings]).toEqual([[1, 2, 3], []]);
});

test("a share of the input is rounded, and at least 1", async () => {
  const count = async (k) => (await runOnPool(onLine(range(25)), { k })).selected.length;
  expect([await count("10%"), await count("0.1%"), await count("100%")]).toEqual([3, 1, 25]);
});

test("similarities may be negative, and the value is the matrix's own", async () => {
  const rows = [
    [1, 0.8, -0.6],
    [0.8, 1, 0],
    [-0.6, 0, 1],
  ];
  const options = { objective: "facility-location", metric: "precomputed" };
  const { selected, value, guarantee } = await answer({ rows }, { ...options, k: 1 });
  expect([selected[0].index, value, guarantee]).toEqual([1, expect.closeTo(0.6, 12), undefined]);
  await expect(runOnPool({ rows }, { ...options, target: 0.9 })).rejects.toThrow(/0 or more/);
});

test("a matrix assigns its columns", async () => {
  const job = jobOf(
    {
      rows: [
        [1, 9, 4],
        [8, 2, 5],
      ],
    },
    { metric: "distances" },
  );
  const batches = [];
  for await (const batch of assignRows(job, [0, 1])) batches.push(batch);
  expect(batches).toMatchObject([
    { nearest: Int32Array.of(0, 1, 0), distance: Float64Array.of(1, 2, 4) },
  ]);
});

test("rows that are mostly zeros are planned by their entries, and give a dense file's picks", async () => {
  const dice = new Dice("sparse");
  const entries = range(300).flatMap((row) =>
    dice.some(4, 40).map((at) => [row, 50 * at, dice.uniform()]),
  );
  const folder = mkdtempSync(join(tmpdir(), "greedi-test-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const path = join(folder, "words.mtx");
  const lines = entries.map(([row, column, value]) => `${row + 1} ${column + 1} ${value}\n`);
  writeFileSync(
    path,
    `%%MatrixMarket matrix coordinate real general\n300 2000 1200\n${lines.join("")}`,
  );
  const options = { k: 6, metric: "cosine", shards: 2 };
  const { operations } = await planJob({ dataset: openDataset(path), options });
  expect(operations).toBeLessThan((300 * 300 * 2000) / 50);

  const rows = dice.table(300, 2000, () => 0);
  for (const [row, column, value] of entries) rows[row][column] = value;
  const sparse = await runEmbedded({ dataset: openDataset(path), options }, { threads: 1 });
  expect(sparse.selected).toEqual((await runOnPool({ rows }, options)).selected);
});

test("Jaccard's distance is refused on values other than 0 and 1", async () => {
  await expect(runOnPool(onLine([0, 1, 0.5]), { k: 1, metric: "jaccard" })).rejects.toThrow(
    /element 2, feature 1 is 0.5, but --metric jaccard/,
  );
});

const FEW = onLine([0, 1, 2], {
  kind: [..."aab"],
  cost: [3, 4, 5],
  owed: [1, -1, 1],
  none: [0, 0, 0],
});
const atLeast = (limit, value?) => ({ atLeast: [{ column: "kind", value, limit }] });

test.for([
  [{ k: 1, weights: "owed" }, /owed.*negative/],
  [{ k: 1, weights: "none" }, /weights in column "none" are all 0/],
  [{ k: 1, ...atLeast(1) }, /wants 2 picks in all .* -k allows 1/],
  [{ k: 3, ...atLeast(2, "b") }, /wants 2 with "b" .* only 1/],
  [{ k: 3, ...atLeast(1, "b"), initial: [2] }, /only 0 to pick/],
  [{ k: 3, ...atLeast(1, "z") }, /no element has "z"/],
  [{ k: 3, ...atLeast(2, "a"), quotas: [{ column: "kind", limit: 1 }] }, /--quota allows 1/],
  [{ k: 3, ...atLeast(1), budgets: [{ column: "cost", limit: 7 }] }, /cheapest cost 8/],
  [atLeast(1), /--at-least needs -k/],
  [{ k: 1, initialWhere: { column: "kind", value: "z" } }, /which holds "a", "b"/],
  [{ k: 1, cost: "cost" }, /--cost needs --target/],
  [{ k: 1, objective: "log-det", weights: "cost" }, /--weights needs rows/],
  [{ k: 1, objective: "graph-cut", within: "kind" }, /--within needs/],
  [{ k: 1, objective: "feature-based", spacing: 1 }, /--spacing needs/],
  [{ k: 1, objective: "k-center", certify: true }, /does not go with --certify/],
  [{ objective: "exemplar", targetLoss: 1 }, /--target-loss needs a loss/],
  [{ k: 1, scoreWeight: 1 }, /--score-weight needs --scores/],
])("%j is refused", async ([options, message]) => {
  await expect(runOnPool(FEW, options)).rejects.toThrow(message);
});

test("a sample that cannot be used is not ignored in silence", async () => {
  const notices = [];
  await planJob(jobOf(FEW, { k: 1, reducerSample: 2 }), {
    onNotice: (notice) => notices.push(notice),
  });
  expect(notices).toContainEqual(
    expect.stringMatching(/--reducer-sample has no effect.*one shard/),
  );
});
