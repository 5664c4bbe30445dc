import { sum } from "../oracle.ts";
import { doubleGreedy } from "./double-greedy.ts";
import type { Optimizer } from "./greedy.ts";
import { best, type Problem, restart, type Solution, without } from "./problem.ts";

/**
 * What one machine runs. `once` is Greedy. For objectives that are not monotone, `twice` runs it again without its
 * first answer, and `thrice` adds Double Greedy inside that answer.
 */
export type Effort = "once" | "twice" | "thrice";

/**
 * Every solution found. Under a budget, Greedy ranks by gain and by gain per cost. The first of those begins with the
 * best single element, so the better of the two is at least as good as Wolsey's choice.
 */
export function solve(
  problem: Problem,
  optimizer: Optimizer,
  effort: Effort,
  random: () => number,
): Solution[] {
  const { arena, oracle, newConstraint, size, floor } = problem;
  const runAll = (among: Uint32Array): Solution[] =>
    problem.rankings.map((divisors) => {
      restart(problem);
      const { picks, gains } = optimizer(oracle, newConstraint(), {
        arena,
        among,
        size,
        divisors,
        floor,
      });
      return { picks, value: sum(gains) };
    });
  const solutions = runAll(problem.open);
  const first = best(solutions).picks;
  if (effort !== "once") solutions.push(...runAll(without(problem.open, first)));
  if (effort === "thrice") solutions.push(doubleGreedy(problem, first, random));
  return solutions;
}
