import { describe, expect, test } from "vitest";
import {
  CLOUDS,
  Dice,
  expectAtMost,
  expectClose,
  MORE_SETUPS,
  nearestDistances,
  range,
  SETUPS,
  sampleFor,
  sum,
  valueFunction,
} from "../../../../test/reference/index.ts";
import { open } from "../../test/harness.ts";
import { addAll, boundGains, OBJECTIVES } from "../index.ts";

/**
 * Walks a random chain of sets, twice. At each, every gain must match the formula, be bounded, and
 * not have risen.
 */
async function expectSound(data, options, layout) {
  const { oracle, objective } = await open(data, options, layout);
  const f = valueFunction(data, options);
  const count = data.rows.length;
  for (const walk of range(2)) {
    const order = new Dice(options, walk).some(count, count);
    const earlier = new Array(count).fill(Number.POSITIVE_INFINITY);
    const bounds = new Float64Array(count);
    // Where terms of about 1 cancel, as between unit vectors or in a cut, what is left is no surer
    // than their last bits.
    const least = options.normalize || options.metric === "cosine" || count === 2 ? 1e-3 : 0;
    const scale = Math.max(least, ...order.map((pick) => Math.abs(f([pick]))));
    oracle.reset();
    for (let size = 0; size < Math.min(count, 7); size++) {
      const [picks, rest] = [order.slice(0, size), order.slice(size)];
      const value = f(picks);
      boundGains(oracle, rest, bounds);
      for (const candidate of rest) {
        const gain = oracle.gain(candidate);
        expectClose(gain, f([...picks, candidate]) - value, 1e-8, scale);
        expectAtMost(gain, bounds[candidate], 0);
        expectAtMost(gain, earlier[candidate], scale);
        if (objective.monotone && !options.mix) expectAtMost(0, gain, 0);
        earlier[candidate] = gain;
      }
      oracle.add(order[size]);
    }
  }
}

const named = (setups) => setups.map((options) => [JSON.stringify(options), options]);
const objectiveOf = (options) => OBJECTIVES.find(({ name }) => name === options.objective);
const MEASURING = SETUPS.filter(
  (options) => objectiveOf(options)?.metrics && options.metric !== "precomputed",
);

test("the setups leave no objective out", () => {
  expect(new Set([...SETUPS, ...MORE_SETUPS].map(objectiveOf).filter(Boolean))).toEqual(
    new Set(OBJECTIVES),
  );
});

describe("gains match the formulas, diminish, and stay below their bounds", () => {
  test.for(named(SETUPS))("%s", async ([, options]) => {
    for (const count of [1, 2, 9, 21]) {
      const data = sampleFor(options, count, 0);
      await expectSound(data, options);
      await expectSound(data, options, { sparse: true, partSize: 5 });
    }
  });

  test.for(Object.keys(CLOUDS))("on %s", async (name) => {
    for (const [i, options] of MEASURING.filter(({ metric }) => metric !== "haversine").entries()) {
      const rows = CLOUDS[name](new Dice(name, i), 13, [1, 2, 3, 10][i % 4]);
      await expectSound({ rows }, options).catch((error) =>
        expect.soft(error.message, JSON.stringify(options)).toBe(""),
      );
    }
  });

  test("at the poles, the date line and antipodes", async () => {
    const rows = [
      [90, 0],
      [90, 77],
      [-90, 0],
      [0, 180],
      [0, -180],
      [0, 0],
      [1e-5, 179.99999],
      [45, 10],
      [45, 10],
    ];
    for (const options of MEASURING.filter(({ metric }) => metric === "haversine"))
      await expectSound({ rows }, options);
  });

  test("with item weights, zero among them", async () => {
    for (const objective of ["coverage", "probabilistic-coverage"]) {
      const itemWeights = range(30).map((item) => (item % 7) / 3);
      await expectSound(
        { ...sampleFor({ objective }, 15, 1), itemWeights },
        { objective },
        { sparse: true },
      );
    }
  });

  test("when another set is represented", async () => {
    for (const options of MEASURING.filter(({ objective }) => objective !== "log-det")) {
      const represent = sampleFor(options, 19, 2).rows.map((row) => row.map((x) => x / 2 + 3));
      await expectSound({ ...sampleFor(options, 11, 1), represent }, options, { partSize: 7 });
    }
  });
});

test.for(Object.keys(CLOUDS))(
  "each row's distance to its nearest pick is exact, on %s",
  async (name) => {
    const data = { rows: CLOUDS[name](new Dice(name), 43, 6) };
    const picks = [0, ...new Dice(name).some(8, 42).map((pick) => pick + 1)];
    for (const options of MEASURING.filter(
      (o) => objectiveOf(o).clusters && o.metric !== "haversine",
    )) {
      const { oracle } = await open(data, options, { partSize: 10 });
      addAll(oracle, picks);
      const { owners, sizes, distance } = oracle.clustering.clusters(0, picks.length);
      const distances = oracle.clustering.distances();
      expect([...sizes]).toEqual(
        picks.map((_, pick) => owners.filter((owner) => owner === pick).length),
      );
      expectClose(distance, sum([...distances]));
      expect([...oracle.clustering.clusters(3, 6).sizes]).toEqual([...sizes].slice(3));
      const byOwner = picks.map((pick) => nearestDistances(data, options, [pick]));
      const rounding = options.normalize || options.metric === "cosine" ? 1e-7 : 0;
      for (const [row, nearest] of nearestDistances(data, options, picks).entries()) {
        expectClose(distances[row], nearest, 1e-7, nearest + rounding);
        const owned = owners[row] < 0 ? nearestDistances(data, options, []) : byOwner[owners[row]];
        expectClose(owned[row], nearest, 1e-7, nearest + rounding);
      }
    }
  },
);

test("the whole input's value matches the formula, and no ceiling is below it", async () => {
  for (const options of SETUPS.filter(({ mix }) => !mix)) {
    const data = sampleFor(options, 12, 3);
    if (options.metric !== "haversine") data.rows[4].fill(0);
    const { objective, context, elements } = await open(data, options);
    const whole = valueFunction(data, options)(range(12));
    if (objective.wholeValue) expectClose(objective.wholeValue([elements.rows], context), whole);
    if (objective.ceiling) expectAtMost(whole, objective.ceiling(context));
  }
});

test("log-det stays exact past one block of its factor", async () => {
  const options = { objective: "log-det", noise: 0.1 };
  const data = sampleFor(options, 80, 0);
  const picks = new Dice().some(70, 80);
  expectClose(
    sum(addAll((await open(data, options)).oracle, picks)),
    valueFunction(data, options)(picks),
  );
});
