import type { Arena } from "@greedi/kernels";
import { after, type NewConstraint } from "../constraints/constraint.ts";
import { addAll, type Oracle, sum } from "../oracle.ts";
import type { Solution } from "./solution.ts";

/** What an optimizer works on. Candidates are positions below `size`. */
export interface Problem {
  arena: Arena;
  oracle: Oracle;
  newConstraint: NewConstraint;
  size: number;
  /** Chosen from the start, outside the constraint. */
  initial: number[];
  /** All the other candidates. */
  open: Uint32Array;
  /** Greedy runs once for each: see `GreedyOptions.divisors`. */
  rankings: (Float64Array | undefined)[];
  /** See `GreedyOptions.floor`. */
  floor: number;
  /** A ranking by cost stops at this value, the initial elements' included. */
  enough?: number;
}

/** The problem of adding to these picks. */
export function extending(problem: Problem, picks: number[]): Problem {
  return {
    ...problem,
    initial: [...problem.initial, ...picks],
    open: without(problem.open, picks),
    newConstraint: () => after(problem.newConstraint, picks),
  };
}

/**
 * Leaves the oracle holding the initial elements and these picks, and returns what the picks add.
 */
export function restart({ oracle, initial }: Problem, picks: number[] = []): number {
  oracle.reset();
  addAll(oracle, initial);
  return sum(addAll(oracle, picks));
}

/** The candidates must be in ascending order. */
export function without(candidates: Uint32Array, excluded: number[]): Uint32Array {
  if (excluded.length === 0) return candidates;
  const isExcluded = new Uint8Array(candidates[candidates.length - 1] + 1);
  for (const candidate of excluded) isExcluded[candidate] = 1;
  const kept = new Uint32Array(candidates.length);
  let count = 0;
  for (let place = 0; place < candidates.length; place++) {
    if (isExcluded[candidates[place]] === 0) kept[count++] = candidates[place];
  }
  return kept.subarray(0, count);
}

/** These picks as a solution. It leaves the oracle holding them. */
export function solutionOf(problem: Problem, picks: number[]): Solution {
  const value = restart(problem, picks);
  const constraint = after(problem.newConstraint, picks);
  return {
    picks,
    value,
    deficit: problem.oracle.deficit?.(),
    unmet: constraint.unmet?.(),
    stop: constraint.isFull?.() ? "k" : "out-of-candidates",
  };
}
