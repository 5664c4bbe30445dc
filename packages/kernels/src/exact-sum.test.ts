import { expect, test } from "vitest";
import { Dice, range } from "../../../test/reference/index.ts";
import { ExactSum } from "./index.ts";

function exactSum(terms) {
  const total = new ExactSum();
  for (const term of terms) total.add(term);
  return total.value;
}

test("the sum is the float nearest to the true one, in any order", () => {
  for (const seed of range(300)) {
    const dice = new Dice("exact sum", seed);
    const [bits, span] = [[1, 20, 53][seed % 3], [5, 60, 130, 400][seed % 4]];
    const whole = range(1 + dice.below(40)).map(
      () => Math.round((dice.uniform() - 0.4) * 2 ** bits) * 2 ** dice.below(span),
    );
    const expected = Number(whole.reduce((total, term) => total + BigInt(term), 0n)) / 2 ** 200;
    const terms = whole.map((term) => term / 2 ** 200);
    expect(exactSum(terms)).toBe(expected);
    expect(exactSum(dice.some(terms.length, terms.length).map((i) => terms[i]))).toBe(expected);
  }
});

test("a tiny term tips a sum that lies halfway, and infinity stays", () => {
  expect(exactSum([1, 2 ** -53, 2 ** -200])).toBe(1 + 2 ** -52);
  expect(exactSum([1, 2 ** -53, -(2 ** -200)])).toBe(1);
  expect(exactSum([1, Number.POSITIVE_INFINITY, 1])).toBe(Number.POSITIVE_INFINITY);
  expect(exactSum([])).toBe(0);
});
