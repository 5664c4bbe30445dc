import type { Arena } from "@greedi/kernels";
import { after, type NewConstraint } from "../constraints/constraint.ts";
import { addAll, type Oracle, sum } from "../oracle.ts";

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
}

/** Picks, and what they add to the initial elements' value. */
export interface Solution {
  picks: number[];
  value: number;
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

/** Leaves the oracle holding the initial elements and these picks, and returns what the picks add. */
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

/** The first of the most valuable. */
export function best<T extends { value: number }>(solutions: T[]): T {
  return solutions.reduce((leader, solution) =>
    solution.value > leader.value ? solution : leader,
  );
}
