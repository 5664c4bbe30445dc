// Through the built package, as users import it.
import * as greedi from "greedi";
import { expect, test } from "vitest";
import { freePort } from "../support/redis.ts";
import { indicesOf, Workspace } from "./workspace.ts";

const { ClusterError, connectCluster, evaluate, GreediError, InputError, select, UsageError } =
  greedi;
const work = new Workspace();
const rows = Array.from({ length: 300 }, (_, i) => [(i * 37) % 101, (i * i) % 89, (i * 53) % 97]);

test("the surface is this and no more", () => {
  expect(Object.keys(greedi).sort().join(" ")).toBe(
    "ClusterError GreediError InputError JobError TaskError UsageError " +
      "checkPlugin connectCluster defineConstraint defineObjective evaluate select",
  );
});

test("arrays, typed arrays, a file and the command give the same picks", async () => {
  const path = work.write("rows.csv", rows.join("\n"));
  const { selected } = await work.json("greedi select rows.csv -k 7 --shards 3");
  expect(selected).toHaveLength(7);
  const flat = { values: Float32Array.from(rows.flat()), width: 3 };
  for (const input of [path, [path], rows, rows.map((row) => Uint8Array.from(row)), flat]) {
    expect((await select(input, { k: 7, shards: 3 })).selected).toEqual(selected);
  }
  expect(Array.from(flat.values)).toEqual(rows.flat());
});

test("evaluate gives the loss that a plain loop gives", async () => {
  const picks = Uint32Array.of(5, 250, 17);
  const distance = (a, b) => Math.hypot(...a.map((x, j) => x - b[j]));
  const nearest = rows.map((row) =>
    Math.min(...[...picks].map((pick) => distance(row, rows[pick]))),
  );
  const score = await evaluate(rows, picks, { metric: "euclidean", k: 2 });
  expect(score.loss).toBeCloseTo(nearest.reduce((a, b) => a + b) / rows.length, 9);
  expect([indicesOf(score), score.feasible]).toEqual([[5, 250, 17], false]);
});

test("item weights and a represented set may be in memory", async () => {
  const weighted = await select([["a", "b"], ["c"]], { k: 1, itemWeights: { a: 1, b: 1, c: 5 } });
  expect(weighted.selected).toEqual([{ index: 1, gain: 5 }]);
  expect(indicesOf(await select(rows, { k: 1, represent: [rows[123]] }))).toEqual([123]);
});

test("progress names each stage, and never passes its total", async () => {
  const seen = [];
  await select(rows, { k: 3, shards: 2, onProgress: (progress) => seen.push(progress) });
  expect(seen.map(({ stage }) => stage)).toEqual(
    expect.arrayContaining(["read", "map", "reduce", "score"]),
  );
  expect(seen.filter(({ done, total = done }) => done > total)).toEqual([]);
});

test.for(["read", "map", "reduce"])("aborting during %s rejects with the reason", async (when) => {
  const controller = new AbortController();
  const reason = new Error("enough");
  const onProgress = ({ stage }) => stage === when && controller.abort(reason);
  await expect(
    select(rows, { k: 3, shards: 2, signal: controller.signal, onProgress }),
  ).rejects.toBe(reason);
});

test("failures are typed rejections", async () => {
  const cases = [
    [() => select(rows, { k: 0 }), UsageError],
    [() => select(rows), UsageError],
    [() => evaluate(rows, [300]), UsageError],
    [
      () =>
        select(
          [
            [1, 2],
            [3, Number.NaN],
          ],
          { k: 1 },
        ),
      InputError,
    ],
    [() => select([], { k: 1 }), InputError],
    [() => select(work.path("gone.npy"), { k: 1 }), InputError],
    [async () => connectCluster({ redis: `redis://127.0.0.1:${await freePort()}` }), ClusterError],
  ];
  for (const [attempt, type] of cases) {
    const error = await attempt().catch((caught) => caught);
    expect(error, String(attempt)).toBeInstanceOf(type);
    expect(error).toBeInstanceOf(GreediError);
  }
});
