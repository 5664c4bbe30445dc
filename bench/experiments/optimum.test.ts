import { expect, test } from "vitest";
import { bruteForce, Dice, range, sampleFor } from "../../test/reference/index.ts";
import { maximumCoverage } from "./optimum.ts";
import { boundCoverage } from "./shortlist.ts";

const setsOf = (rows) => rows.map((row) => range(row.length).filter((item) => row[item]));

test("HiGHS finds brute force's optimum, under every mix of weights, k and a budget", () => {
  for (const seed of range(12)) {
    const options = {
      objective: "coverage",
      k: seed % 3 ? 4 : undefined,
      budgets: seed % 4 < 2 ? [{ column: "price", limit: 8 }] : [],
    };
    const data = {
      ...sampleFor(options, 10, seed),
      itemWeights: seed % 2 ? range(30).map(new Dice(seed).uniform) : undefined,
    };
    const budgets = options.budgets.map(({ limit }) => ({ costs: data.columns.price, limit }));
    const optimum = expect.closeTo(bruteForce(data, options), 4);
    const found = maximumCoverage({
      sets: setsOf(data.rows),
      weights: data.itemWeights,
      k: options.k,
      budgets,
    });
    expect(found, `seed ${seed}`).toEqual({ value: optimum, bound: optimum });
  }
});

test("a shortlist loses nothing, and out of time its bound still holds", () => {
  for (const seed of range(4)) {
    const dice = new Dice(seed);
    const sets = setsOf(
      dice.table(200, 40, (_, item) => Number(dice.uniform() < 1 / (item + 1) ** 0.7)),
    );
    let optimum = 0;
    for (const a of sets)
      for (const b of sets) optimum = Math.max(optimum, new Set([...a, ...b]).size);
    expect(boundCoverage(sets, 2, 1000)).toEqual({ value: optimum, bound: optimum });
    const hurried = boundCoverage(sets, 2, 1e-9);
    expect(hurried.value).toBeLessThanOrEqual(optimum);
    expect(hurried.bound).toBeGreaterThanOrEqual(optimum);
  }
});
