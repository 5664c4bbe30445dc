import { InputError, UsageError } from "@greedi/core";
import { describe, expect, test } from "vitest";
import { CLOUDS, Dice, range, sampleFor } from "../reference/index.ts";
import { additive, picksOf, run } from "./jobs.ts";

const COVERAGE = { objective: "coverage" };
const SETUPS = [
  { objective: "facility-location", certify: true },
  { objective: "exemplar", normalize: "center-unit" },
  { objective: "facility-location", metric: "cosine", refine: true },
  { objective: "saturated-coverage", metric: "euclidean" },
  { objective: "graph-cut" },
  { objective: "log-det", normalize: "standardize" },
  { objective: "exemplar" },
];
const WAYS = [
  {},
  { exact: true, refine: false },
  { algorithm: "sample-prune" },
  { algorithm: "greedi", reducerSample: 0 },
];

/**
 * Every objective and every algorithm get their turn, in pairs that vary from one input to the
 * next.
 */
const turns = (first, count) =>
  range(count).map((turn) => ({
    ...SETUPS[(first + turn) % SETUPS.length],
    ...WAYS[(first + turn) % WAYS.length],
  }));

test.for(Object.keys(CLOUDS).map((name, place) => [name, place]))(
  "every number is right on %s",
  async ([name, place]) => {
    const data = { rows: CLOUDS[name](new Dice(name), 30, 3) };
    for (const options of turns(2 * place, 2)) await run(data, { ...options, k: 7, shards: 3 });
  },
);

test.for([
  ["one row", 1, { k: 1 }, 1],
  ["one row, with room for more", 1, { k: 5, shards: 4 }, 1],
  ["k above n", 5, { k: 2 ** 40, shards: 2 }, 5],
  ["more shards than rows", 6, { k: 3, shards: 1e6 }, 3],
  ["every element initial", 3, { k: 2, shards: 2, initial: [2, 0, 1] }, 0],
])("%s", async ([, count, limits, picks]) => {
  for (const options of turns(count, 4)) {
    const { selected } = await run(sampleFor({}, count, 0), { ...options, ...limits, fill: true });
    if (/facility|exemplar|log-det/.test(options.objective))
      expect(selected, JSON.stringify(options)).toHaveLength(picks);
  }
});

test("identical rows get one pick, which stands for them all", async () => {
  const result = await run({ rows: range(40).map(() => [3, 4]) }, { k: 5, shards: 3 });
  expect(result).toMatchObject({ loss: 0, selected: [{ index: 0, clusterSize: 40 }] });
});

describe.for([{ algorithm: "greedy" }, { shards: 3 }, { shards: 3, algorithm: "sample-prune" }])(
  "%j",
  (how) => {
    const within = (limit) => ({ ...COVERAGE, ...how, budgets: [{ column: "price", limit }] });

    test("takes all that is free, and nothing that can never fit", async () => {
      const data = additive([1, 2, 50, 4, 3, 0], { price: [0, 0, 9, 2, 2, 0] });
      expect(await run(data, within(0))).toMatchObject({ value: 3, selected: { length: 2 } });
      expect(await run(data, within(3))).toMatchObject({ value: 7, selected: { length: 3 } });
    });

    test("says so when nothing fits", async () => {
      const nothing = {
        value: 0,
        upperBound: 0,
        selected: [],
        notices: [expect.stringContaining("picked nothing")],
      };
      expect(await run(additive([1, 2, 3], { price: [5, 6, 7] }), within(4))).toMatchObject(
        nothing,
      );
      const closed = {
        ...how,
        objective: "facility-location",
        certify: true,
        quotas: [{ column: "kind", limit: 0 }],
      };
      expect(await run(sampleFor({}, 9, 0), closed)).toMatchObject(nothing);
    });
  },
);

test("elements without a group count as one group", async () => {
  const data = additive([1, 2, 3, 4], { kind: ["a", "", "", "a"] });
  expect(picksOf(await run(data, { ...COVERAGE, quotas: [{ column: "kind", limit: 1 }] }))).toEqual(
    [3, 2],
  );
});

test.for([
  [
    additive([1, 2], { price: [1, -1] }),
    { ...COVERAGE, budgets: [{ column: "price", limit: 1 }] },
    InputError,
    /price.*negative|negative.*price/,
  ],
  [{ rows: [[1], [1e200]] }, { k: 1 }, InputError, /element 1.*1e\+200/],
  [{ rows: [[1], [-2]] }, { k: 1, objective: "feature-based" }, InputError, /element 1.*-2/],
  [
    { rows: [[0.5], [2]] },
    { k: 1, objective: "probabilistic-coverage" },
    InputError,
    /from 0 to 1/,
  ],
  [{ rows: [[100, 20]] }, { k: 1, metric: "haversine" }, InputError, /latitude/],
  [
    { rows: [[1, 2]] },
    { k: 1, objective: "graph-cut", metric: "precomputed" },
    InputError,
    /square/,
  ],
  [{ rows: [[1, 2]], represent: [[1]] }, { k: 1 }, InputError, /features/],
  [{ rows: [[1], [2]] }, {}, UsageError, /-k/],
  [{ rows: [[1], [2]] }, { k: 1, initial: [2] }, UsageError, /initial/],
  [{ rows: [[1], [2]] }, { k: 1, memory: 10 }, UsageError, /--memory/],
])("%j with %j is refused", async ([data, options, Type, message]) => {
  await expect(run(data, options)).rejects.toSatisfy(
    (error) => error instanceof Type && message.test(error.message.split(", with {")[0]),
  );
});
