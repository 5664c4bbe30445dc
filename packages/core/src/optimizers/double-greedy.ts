import { type Problem, restart, solutionOf } from "./problem.ts";
import type { Solution } from "./solution.ts";

/**
 * Randomized Double Greedy (Buchbinder, Feldman, Naor and Schwartz): a subset of `within` worth
 * half the best subset in expectation. Each element is kept or dropped with odds in proportion to
 * what either would gain.
 */
export function doubleGreedy(problem: Problem, within: number[], random: () => number): Solution {
  const kept: number[] = [];
  const gainAfter = (picks: number[], candidate: number): number => {
    restart(problem, picks);
    return problem.oracle.gain(candidate);
  };
  for (const [place, candidate] of within.entries()) {
    const byDropping = -gainAfter([...kept, ...within.slice(place + 1)], candidate);
    const byKeeping = byDropping > 0 ? Math.max(0, gainAfter(kept, candidate)) : 0;
    if (byDropping <= 0 || random() * (byKeeping + byDropping) < byKeeping) kept.push(candidate);
  }
  return solutionOf(problem, kept);
}
