import type { Constraint } from "../constraints/constraint.ts";
import { after } from "../constraints/constraint.ts";
import { addAll, type Oracle, sum } from "../oracle.ts";
import { doubleGreedy } from "./double-greedy.ts";
import { lazyGreedy, type Optimizer } from "./greedy.ts";
import { type Problem, without } from "./problem.ts";
import { best, type Solution } from "./solution.ts";

/**
 * What one machine runs. `once` is Greedy. For objectives that are not monotone, `twice` runs it
 * again without its first answer, and `thrice` adds Double Greedy inside that answer.
 */
export type Effort = "once" | "twice" | "thrice";

/**
 * The oracle with its gains cut off at what is still wanted. Otherwise a costly element would rank
 * by value that nobody asked for (Wolsey, 1982).
 */
function cutOff(oracle: Oracle, wanted: number): Oracle & { isMet(): boolean } {
  let left = wanted;
  return {
    gain: (candidate) => Math.max(0, Math.min(left, oracle.gain(candidate))),
    add(candidate) {
      left -= oracle.gain(candidate);
      oracle.add(candidate);
    },
    reset() {
      left = wanted;
      oracle.reset();
    },
    isMet: () => left <= 0,
  };
}

/** The constraint, but allowing only the elements that lower quotas still want. */
function onlyWanted(constraint: Constraint): Constraint {
  return {
    allows: (candidate) => constraint.wants?.(candidate) === true && constraint.allows(candidate),
    add: (candidate) => constraint.add(candidate),
    isFull: () => !constraint.unmet?.(),
  };
}

/** One run of the optimizer after the picks of `start`, and then whatever lower quotas lack. */
function runOnce(
  problem: Problem,
  optimizer: Optimizer,
  among: Uint32Array,
  divisors?: Float64Array,
  start: number[] = [],
): Solution {
  const { arena, oracle, size, floor, enough } = problem;
  oracle.reset();
  const initialValue = sum(addAll(oracle, problem.initial));
  const startGains = addAll(oracle, start);
  const capped =
    divisors && enough !== undefined ? cutOff(oracle, enough - initialValue) : undefined;
  const constraint = after(problem.newConstraint, start);
  const options = { arena, among: without(among, start), size, divisors, floor };
  const run = optimizer(capped ?? oracle, constraint, options);
  const picks = [...start, ...run.picks];
  const gains = [...startGains, ...run.gains];
  if (constraint.unmet?.()) {
    const anyGain = { arena, among: without(among, picks), size, floor: Number.NEGATIVE_INFINITY };
    const more = optimizer(oracle, onlyWanted(constraint), anyGain);
    picks.push(...more.picks);
    gains.push(...more.gains);
  }
  const stop = constraint.isFull?.() ? "k" : run.stop;
  return {
    picks,
    value: sum(gains),
    deficit: oracle.deficit?.(),
    unmet: constraint.unmet?.(),
    stop: capped?.isMet() ? "target" : stop,
  };
}

/**
 * Picks that meet the lower quotas and leave as much as they can of a budget, the cheapest first.
 * Greedy may spend on other picks what those needed.
 */
function cheapestWanted(problem: Problem, costs?: Float64Array): number[] {
  const { arena, open: among, size } = problem;
  const indifferent: Oracle = { gain: () => 1, add() {}, reset() {} };
  const options = { arena, among, size, divisors: costs };
  return lazyGreedy(indifferent, onlyWanted(problem.newConstraint()), options).picks;
}

/**
 * Every solution found, beginning with one for each ranking. Under a budget, Greedy ranks by gain
 * and by gain per cost. The first of those begins with the best single element, so the better of
 * the two is at least as good as Wolsey's choice.
 */
export function solve(
  problem: Problem,
  optimizer: Optimizer,
  effort: Effort,
  random: () => number,
): Solution[] {
  const runAll = (among: Uint32Array): Solution[] =>
    problem.rankings.map((divisors) => runOnce(problem, optimizer, among, divisors));
  const solutions = runAll(problem.open);
  const first = best(solutions).picks;
  if (best(solutions).unmet) {
    const start = cheapestWanted(problem, problem.rankings.at(-1));
    solutions.push(runOnce(problem, optimizer, problem.open, undefined, start));
  }
  if (effort !== "once") solutions.push(...runAll(without(problem.open, first)));
  if (effort === "thrice") solutions.push(doubleGreedy(problem, first, random));
  return solutions;
}
