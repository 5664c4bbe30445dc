import type { Constraint } from "../constraints/constraint.ts";
import { addAll, type Oracle, sum } from "../oracle.ts";
import { doubleGreedy } from "./double-greedy.ts";
import { lazyGreedy, type Optimizer, type Picks } from "./greedy.ts";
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

/** Goes on with the elements that lower quotas still want, whatever they gain. */
function meetLowerQuotas(problem: Problem, constraint: Constraint, among: Uint32Array): Picks {
  const { arena, oracle, size } = problem;
  const wanted: Constraint = {
    allows: (candidate) => constraint.wants?.(candidate) === true && constraint.allows(candidate),
    add: (candidate) => constraint.add(candidate),
    isFull: () => !constraint.unmet?.(),
  };
  return lazyGreedy(oracle, wanted, { arena, among, size, floor: Number.NEGATIVE_INFINITY });
}

function runOnce(
  problem: Problem,
  optimizer: Optimizer,
  among: Uint32Array,
  divisors?: Float64Array,
): Solution {
  const { arena, oracle, size, floor, enough } = problem;
  oracle.reset();
  const initialValue = sum(addAll(oracle, problem.initial));
  const capped =
    divisors && enough !== undefined ? cutOff(oracle, enough - initialValue) : undefined;
  const constraint = problem.newConstraint();
  const options = { arena, among, size, divisors, floor };
  const { picks, gains, stop } = optimizer(capped ?? oracle, constraint, options);
  if (constraint.unmet?.()) {
    const more = meetLowerQuotas(problem, constraint, without(among, picks));
    picks.push(...more.picks);
    gains.push(...more.gains);
  }
  return {
    picks,
    value: sum(gains),
    deficit: oracle.deficit?.(),
    unmet: constraint.unmet?.(),
    stop: capped?.isMet() ? "target" : stop,
  };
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
  if (effort !== "once") solutions.push(...runAll(without(problem.open, first)));
  if (effort === "thrice") solutions.push(doubleGreedy(problem, first, random));
  return solutions;
}
