import { expect, test } from "vitest";
import { curveOf, randomSelections } from "./baseline.ts";

const picks = (...gains) => gains.map((gain, index) => ({ index, gain }));

test("random selections have the result's size, no repeats and no initial element", () => {
  const draws = randomSelections({ n: 5, seed: 0, selected: picks(1, 1, 1), initial: [0, 3] });
  expect(draws.map((draw) => draw.toSorted())).toEqual(Array(5).fill([1, 2, 4]));
});

test("the value's curve starts from the initial elements' value", () => {
  const curve = curveOf({ value: 18, selected: picks(5, 3) }, {});
  expect(curve.map(({ score }) => score)).toEqual([15, 18]);
});

test("the loss's curve is in the metric's distance", () => {
  // Two orthogonal rows. One pick leaves cosine distances of 0 and 1, and similarities of 1 and
  // 1/2.
  const curve = curveOf({ value: 1, loss: 0, selected: picks(0.75, 0.25) }, { metric: "cosine" });
  expect(curve.map(({ score }) => score)).toEqual([0.5, 0]);
});

test("a long curve is thinned, and keeps its ends", () => {
  const curve = curveOf({ value: 10_000, selected: picks(...Array(10_000).fill(1)) }, {});
  expect(curve.length).toBeLessThan(310);
  expect([curve[0].score, curve.at(-1).score]).toEqual([1, 10_000]);
});
