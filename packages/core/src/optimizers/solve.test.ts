import { describe, expect, test } from "vitest";
import {
  bruteForce,
  CONSTRAINTS,
  Dice,
  expectAtMost,
  expectClose,
  isFeasible,
  mean,
  range,
  SETUPS,
  sampleFor,
  valueFunction,
} from "../../../../test/reference/index.ts";
import { open } from "../../test/harness.ts";
import { best, lazyGreedy, packings, restart, solve, swapSweep, without } from "../index.ts";
import { doubleGreedy } from "./double-greedy.ts";

async function* problems(constraint, setups = SETUPS) {
  for (const [seed, setup] of setups.entries()) {
    const options = { ...setup, ...constraint, initial: seed % 3 ? [] : [5] };
    const data = sampleFor(options, 11, seed);
    yield { data, options, f: valueFunction(data, options), problem: await open(data, options) };
  }
}

const MONOTONE = SETUPS.filter((setup) => !JSON.stringify(setup).includes("graph-cut"));

describe.for(Object.keys(CONSTRAINTS))("under %s", (name) => {
  test("every solution is feasible, and worth what it says", async () => {
    for await (const { data, options, f, problem } of problems(CONSTRAINTS[name])) {
      for (const { picks, value } of solve(problem, lazyGreedy, "thrice", new Dice().uniform)) {
        expect(isFeasible(data, options, picks)).toBe(true);
        expectClose(f([]) + value, f(picks));
      }
    }
  });

  test("each packing bounds the optimum, after any picks, and needs only what its parts packed", async () => {
    for await (const { data, options, f, problem } of problems(CONSTRAINTS[name], MONOTONE)) {
      const optimum = bruteForce(data, options);
      const { arena, size, oracle } = problem;
      for (const picks of [[], [2], [9, 0, 4]]) {
        restart(problem, picks);
        const among = without(problem.open, picks);
        const all = packings(problem.limits, problem.elements.attributes);
        expect(all.length).toBeGreaterThan(0);
        for (const packing of all) {
          const pack = (among) =>
            packing((candidate) => oracle.gain(candidate), { arena, among, size });
          expectAtMost(optimum, f(picks) + pack(among).total);
          const sent = [0, 1].flatMap(
            (half) => pack(among.filter((candidate) => candidate % 2 === half)).picks,
          );
          expect(pack(Uint32Array.from(sent)).total).toBe(pack(among).total);
        }
      }
    }
  });

  test("sweeps stay feasible, never lower the value, and end where no swap helps", async () => {
    for await (const { data, options, f, problem } of problems(CONSTRAINTS[name])) {
      let picks = [];
      for (const pick of new Dice(options).some(11, 11))
        if (isFeasible(data, options, [...picks, pick])) picks.push(pick);
      for (let before = [-1]; String(before) !== String(picks); ) {
        before = picks;
        const swept = swapSweep(problem, before);
        picks = swept.picks;
        expect(isFeasible(data, options, picks)).toBe(true);
        expectClose(f([]) + swept.value, f(picks));
        expectAtMost(f(before), f(picks));
      }
      const swaps = picks.flatMap((_, place) => range(11).map((other) => picks.with(place, other)));
      for (const swapped of swaps.filter((swap) => isFeasible(data, options, swap)))
        expectAtMost(f(swapped), f(picks));
    }
  });
});

test("under a budget, neither a cheap trifle nor a costly prize misleads Greedy", async () => {
  const solved = async (itemWeights, price) => {
    const data = {
      rows: new Dice().table(3, 3, (a, b) => Number(a === b)),
      itemWeights,
      columns: { price },
    };
    const problem = await open(data, {
      objective: "coverage",
      budgets: [{ column: "price", limit: 10 }],
    });
    return best(solve(problem, lazyGreedy, "once", Math.random)).picks;
  };
  expect(await solved([2, 100, 0], [0.1, 10, 1])).toEqual([1]);
  expect(await solved([6, 7, 6], [5, 10, 5])).toEqual([0, 2]);
  expect(await solved([1, 99, 2], [0, 11, 0])).toEqual([2, 0]);
});

test("Double Greedy averages at least half the best subset of a cut, which all of it is not worth", async () => {
  for (const seed of range(5)) {
    const options = { objective: "graph-cut", metric: "precomputed", lambda: 1 };
    const data = sampleFor(options, 9, seed);
    const problem = await open(data, options);
    const { uniform } = new Dice(seed);
    const values = range(50).map(() => doubleGreedy(problem, range(9), uniform).value);
    expect(new Set(values).size).toBeGreaterThan(1);
    expect(mean(values)).toBeGreaterThan(bruteForce(data, options) / 2);
  }
});
