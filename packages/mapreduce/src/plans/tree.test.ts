import fc from "fast-check";
import { expect, test } from "vitest";
import { branchesOf } from "./tree.ts";

test("a level of the tree keeps every input in order, shrinks, and fits its reducers", () => {
  const counts = fc.array(fc.integer({ min: 0, max: 50 }), {
    minLength: 1,
    maxLength: 200,
    size: "max",
  });
  fc.assert(
    fc.property(counts, fc.integer({ min: 100, max: 400 }), (inputs, branch) => {
      const total = (some) => some.reduce((sum, count) => sum + count, 0);
      const branches = branchesOf(
        inputs,
        (count) => count,
        { root: 2 * branch, branch, branchParts: 2 },
        true,
      );
      expect(branches === undefined).toBe(total(inputs) <= 2 * branch);
      if (!branches) return;
      expect(branches.flat()).toEqual(inputs);
      expect(branches.length).toBeLessThan(inputs.length);
      expect(Math.max(...branches.map(total))).toBeLessThanOrEqual(branch);
    }),
    { seed: 1 },
  );
});
