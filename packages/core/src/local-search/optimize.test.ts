// Small random tables, on which every selection can be tried.
import { expect, test } from "vitest";
import { positions } from "../elements.ts";
import { tablePairs } from "../objectives/table-pairs.ts";
import { randomStream } from "../random.ts";
import { serviceBy } from "../serving/caps.ts";
import { joinLists, listPairs, sizeOfLists } from "../serving/pair-lists.ts";
import { PairTable } from "../serving/pair-table.ts";
import { optimize } from "./optimize.ts";

const SIZE = 9;
const CANDIDATES = [...positions(SIZE)];
const SELECTIONS = Array.from({ length: 2 ** SIZE }, (_, bits) =>
  CANDIDATES.filter((candidate) => (bits >> candidate) & 1),
);
const total = (values) => values.reduce((sum, value) => sum + value, 0);

function sourceOf(matrix, maxDistance) {
  const from = (candidate) => ({ distances: matrix[candidate] });
  return tablePairs({ rowCount: matrix[0].length, maxDistance, from }, 1);
}

function draw(seed) {
  const random = randomStream(seed, "table");
  const below = (limit) => Math.floor(limit * random());
  const far = [1, 10, 1e9][below(3)];
  // Whole numbers make ties, and 0 or `far` alone is coverage.
  const entry = [random, () => below(4) / 3, () => far * Math.min(1, below(3))][below(3)];
  const matrix = CANDIDATES.map((a) =>
    Array.from({ length: 14 }, (_, row) => (row === 0 && a > 0 ? far : entry())),
  );
  const costs = () => Float64Array.from(CANDIDATES, () => (below(8) === 0 ? 0 : 1 + 3 * random()));
  const quota = (fewest) => ({
    groups: Uint32Array.from(CANDIDATES, () => below(3)),
    most: Float64Array.of(2, 1 + below(2), Number.POSITIVE_INFINITY),
    fewest: Float64Array.of(fewest, 0, fewest),
  });
  const question = {
    k: [2, 3, 4, Number.POSITIVE_INFINITY][below(4)],
    quotas: [quota(below(2)), quota(0)].slice(0, below(3)),
    budgets: [costs(), costs()].slice(0, below(3)).map((each) => ({ costs: each, limit: 6 })),
  };
  const lossOf = (picks) =>
    total(matrix[0].map((_, row) => Math.min(far, ...picks.map((pick) => matrix[pick][row]))));
  const allowedLoss = lossOf(CANDIDATES) * (1 + 1e-12) + below(3);
  if (below(3) === 0) question.cover = { costs: costs(), allowedLoss };
  const costOf = (each, picks) => total(picks.map((pick) => each[pick]));
  const isFeasible = (picks) =>
    picks.length <= question.k &&
    question.budgets.every((budget) => costOf(budget.costs, picks) <= budget.limit) &&
    question.quotas.every(({ groups, most, fewest }) =>
      most.every((limit, group) => {
        const count = picks.filter((pick) => groups[pick] === group).length;
        return count <= limit && count >= fewest[group];
      }),
    ) &&
    (!question.cover || lossOf(picks) <= allowedLoss);
  const objectiveOf = (picks) =>
    question.cover ? costOf(question.cover.costs, picks) : lossOf(picks);
  const source = sourceOf(matrix, far);
  const caps = source.unserved();
  const table = new PairTable(joinLists(listPairs(source, CANDIDATES, caps, Infinity)), caps);
  return { table, question, isFeasible, objectiveOf, random };
}

test("no selection beats the bound, and the picks are feasible and nearly always the best", () => {
  const shares = [];
  let optimal = 0;
  for (let seed = 0; seed < 120; seed++) {
    const { table, question, isFeasible, objectiveOf, random } = draw(seed);
    const feasible = SELECTIONS.filter((picks) => picks.length > 0 && isFeasible(picks));
    if (feasible.length === 0) continue;
    const start = feasible[Math.floor(random() * feasible.length)];
    const least = Math.min(...feasible.map(objectiveOf));
    const { picks, objective, duals } = optimize(table, question, start, 200);
    expect(isFeasible(picks), `seed ${seed}`).toBe(true);
    expect(objective, `seed ${seed}`).toBeCloseTo(objectiveOf(picks), 5);
    expect(objective, `seed ${seed}`).toBeLessThanOrEqual(objectiveOf(start) * (1 + 1e-12));
    expect(duals.bound, `seed ${seed}`).toBeLessThanOrEqual(least);
    shares.push(least > 0 ? duals.bound / least : 1);
    if (objective <= least * (1 + 1e-9)) optimal++;
  }
  expect(shares.length).toBeGreaterThan(80);
  expect(total(shares) / shares.length).toBeGreaterThan(0.85);
  expect(optimal / shares.length).toBeGreaterThan(0.9);
});

test("after swaps alone, no feasible swap lowers the loss", () => {
  for (let seed = 0; seed < 60; seed++) {
    const { table, question, isFeasible, objectiveOf } = draw(seed);
    const start = SELECTIONS.find((picks) => picks.length > 1 && isFeasible(picks));
    if (question.cover || !start) continue;
    const { picks } = optimize(table, question, start, 0);
    const outsiders = CANDIDATES.filter((candidate) => !picks.includes(candidate));
    const neighbours = picks.flatMap((_, place) => outsiders.map((a) => picks.with(place, a)));
    const best = Math.min(...neighbours.filter(isFeasible).map(objectiveOf));
    // Uncapped, an outlier's loss is in every margin.
    expect(best, `seed ${seed}`).toBeGreaterThanOrEqual(objectiveOf(picks) - 1e-9 * table.caps[0]);
  }
});

test("lists hold exactly the pairs below the caps, for the first candidates that fit", () => {
  const random = randomStream(0, "lists");
  const matrix = Array.from({ length: 300 }, () => Array.from({ length: 40 }, random));
  const source = sourceOf(matrix, 1);
  const picks = [...positions(30)];
  const { nearest, caps } = serviceBy(source, picks, source.unserved(), 3);
  const ranked = matrix[0].map((_, row) => picks.map((a) => matrix[a][row]).sort((a, b) => a - b));
  expect([...nearest]).toEqual(ranked.map((losses) => losses[0]));
  expect([...caps]).toEqual(ranked.map((losses) => losses[2]));

  const wanted = positions(300).reverse();
  const parts = listPairs(source, wanted, caps, 1000);
  expect(sizeOfLists(parts)).toBeLessThanOrEqual(1000);
  expect(sizeOfLists(parts)).toBeGreaterThan(700);
  const { candidates, offsets, items } = joinLists(parts);
  expect(new Set(candidates)).toEqual(new Set(wanted.subarray(0, candidates.length)));
  for (const [place, candidate] of candidates.entries()) {
    const rows = [...positions(40)].filter((row) => matrix[candidate][row] < caps[row]);
    expect([...items.subarray(offsets[place], offsets[place + 1])]).toEqual(rows);
  }
});
