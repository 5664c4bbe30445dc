import { expect, test } from "vitest";
import * as reference from "../../../../test/reference/index.ts";
import { open } from "../../test/harness.ts";
import { after, isFeasible } from "../index.ts";

const { CONSTRAINTS, range, sampleFor } = reference;

test.for(Object.keys(CONSTRAINTS))(
  "%s allows the sets that it should, in any order, and their subsets",
  async (name) => {
    const options = { objective: "coverage", ...CONSTRAINTS[name] };
    const data = sampleFor(options, 9, 0);
    const { newConstraint } = await open(data, options);
    const subsets = range(2 ** 9).map((mask) =>
      range(9).filter((element) => (mask >> element) & 1),
    );
    const allowed = subsets.filter((picks) => isFeasible(newConstraint, picks));
    expect(allowed).toEqual(subsets.filter((picks) => reference.isFeasible(data, options, picks)));
    expect(allowed.length).toBeGreaterThan(9);
    for (const picks of allowed) {
      for (const place of picks.keys())
        expect(isFeasible(newConstraint, picks.toSpliced(place, 1).reverse())).toBe(true);
      const constraint = after(newConstraint, picks);
      if (constraint.isFull?.()) expect(range(9).some(constraint.allows)).toBe(false);
    }
  },
);

test("a budget forgives rounding and nothing more, and one of 0 admits what is free", async () => {
  const fits = async (price, limit) => {
    const data = { rows: price.map(() => [1]), columns: { price } };
    const { newConstraint } = await open(data, {
      objective: "coverage",
      budgets: [{ column: "price", limit }],
    });
    return isFeasible(newConstraint, price.keys());
  };
  expect(await fits([0.1, 0.2], 0.3)).toBe(true);
  expect(await fits([0.1, 0.2000001], 0.3)).toBe(false);
  expect(await fits([0, 0], 0)).toBe(true);
  expect(await fits([1e-300], 0)).toBe(false);
});
