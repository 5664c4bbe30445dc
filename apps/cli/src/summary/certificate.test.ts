import { expect, test } from "vitest";
import { certificateText, guaranteeText, lossesAfterPicks } from "./certificate.ts";
import { resultFacts } from "./facts.ts";

const selected = [100, 3, 1].map((gain, index) => ({ index, gain }));
const result = { value: 104, upperBound: 104.1, certified: 0.999, selected };
const target = { value: 104, reached: true };

test.for([
  [{ loss: 10, lossLowerBound: 9.9 }, /^the loss is within 1\.1% of the least possible, .* 9\.9$/],
  [{ loss: 10, lossLowerBound: 10 - 1e-13 }, /within 0\.01% /],
  [{ loss: 10, lossLowerBound: 4 }, /within 150% /],
  [{ loss: 10, lossLowerBound: 0 }, /^no loss above 0 is proven/],
  [{ loss: 0, lossLowerBound: 0 }, /^optimal: no selection has a smaller loss$/],
  [{ loss: 10, lossLowerBound: 8, target }, /within 25% of the least possible with 3 picks/],
  [{ target, cost: 103, costLowerBound: 100 }, /^the cost is within 3% of the least possible/],
  [{ target, cost: 100, costLowerBound: 100 }, /^optimal: no selection reaches the target for/],
  [{ target, picksLowerBound: 2 }, /^the target needs at least 2 picks$/],
  [{ target, picksLowerBound: 3 }, /^optimal: no fewer picks/],
  [{}, /^at least 99\.9% of the optimum/],
])("%j is put as %s", ([more, text]) => {
  expect(certificateText({ ...result, ...more })).toMatch(text);
});

test("with a loss, the facts lead with it and say nothing of the value", () => {
  const guarantee = { ratio: 0.63, inExpectation: false };
  const run = { ...result, guarantee, n: 9, objective: "facility-location", shards: 1, rounds: [] };
  const facts = resultFacts({ ...run, normalize: "none", loss: 2, lossLowerBound: 1.9, target });
  expect(facts[0][0]).toBe("Loss");
  expect(facts.join()).not.toMatch(/value|optimum|104/i);
  expect(guaranteeText(run)).toBe("63% of the optimal value on any input");
});

test("the loss after each pick follows from the later gains, unless scores are in them", () => {
  expect(lossesAfterPicks({ ...result, loss: 2 }, "euclidean")).toEqual([6, 3, 2]);
  expect(lossesAfterPicks({ ...result, loss: 2 }, "cosine")).toEqual([10, 4, 2]);
  expect(lossesAfterPicks({ ...result, loss: 2, parameters: { scoreWeight: 1 } })).toBeUndefined();
});
