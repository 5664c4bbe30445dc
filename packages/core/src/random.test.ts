import { expect, test } from "vitest";
import { range, sum } from "../../../test/reference/index.ts";
import { deriveSeed, uniformAt } from "./index.ts";

const SIDE = 16;
const DRAWS = 100_000;

const keyOf = (seed, purpose) => {
  const derived = deriveSeed(seed, purpose);
  return (index) => Math.floor(uniformAt(derived, index) * SIDE);
};

test.for([0, 1, 2 ** 32, Number.MAX_SAFE_INTEGER - 1])(
  "seed %i gives uniform, independent keys",
  (seed) => {
    const key = keyOf(seed, "keys");
    const partners = [
      (i) => key(i + DRAWS),
      (i) => key(i + 1),
      (i) => key(i + 2 ** 20),
      keyOf(seed + 1, "keys"),
      keyOf(seed, "sample"),
    ];
    for (const partner of partners) {
      const counts = range(SIDE ** 2).fill(0);
      for (let i = 0; i < DRAWS; i++) counts[key(i) * SIDE + partner(i)]++;
      const expected = DRAWS / SIDE ** 2;
      const chiSquare = sum(counts.map((count) => (count - expected) ** 2 / expected));
      // With 255 degrees of freedom, chance leaves this range less than once in 10,000 tries.
      expect(chiSquare).toBeGreaterThan(170);
      expect(chiSquare).toBeLessThan(360);
    }
  },
);
