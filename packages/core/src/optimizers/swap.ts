import { cardinality } from "../constraints/cardinality.ts";
import { after, intersection } from "../constraints/constraint.ts";
import { addAll, boundGains, sum } from "../oracle.ts";
import { lazyGreedy, POSITIVE } from "./greedy.ts";
import { type Problem, restart, without } from "./problem.ts";
import type { Solution } from "./solution.ts";

/** A swap must win by more than rounding could explain. */
const MARGIN = 1e-9;

/**
 * Each pick of the block in turn gives way to the best candidate that may take its place. The gains
 * over the other picks are taken once: they bound the gains all through the block, and rule out
 * nearly every candidate.
 */
function swapBlock(problem: Problem, block: number[], others: number[]): number[] {
  const { arena, oracle, newConstraint, size } = problem;
  const outsiders = without(problem.open, [...block, ...others]);
  const ceilings = new Float64Array(size);
  restart(problem, others);
  boundGains(oracle, outsiders, ceilings);
  const restore = oracle.save?.() ?? ((): void => void restart(problem, others));

  let current = block;
  for (const pick of block) {
    const rest = current.filter((other) => other !== pick);
    restore();
    addAll(oracle, rest);
    const kept = oracle.gain(pick);
    const floor = Math.max(POSITIVE, kept * (1 + MARGIN));
    const oneMore = intersection([after(newConstraint, [...others, ...rest]), cardinality(1)]);
    const better = lazyGreedy(oracle, oneMore, {
      arena,
      among: outsiders,
      size,
      ceilings,
      floor,
    }).picks;
    for (const taken of better) ceilings[taken] = 0;
    if (better.length > 0 || kept < 0)
      current = current.flatMap((other) => (other === pick ? better : other));
  }
  return current;
}

/**
 * One sweep of local search, after which Greedy fills whatever room it has made. The value never
 * falls.
 */
export function swapSweep(problem: Problem, start: number[]): Solution {
  const { arena, oracle, newConstraint, size } = problem;
  const blockSize = Math.ceil(Math.sqrt(start.length));
  const picks: number[] = [];
  for (let first = 0; first < start.length; first += blockSize) {
    const end = first + blockSize;
    picks.push(...swapBlock(problem, start.slice(first, end), [...picks, ...start.slice(end)]));
  }
  const value = restart(problem, picks);
  const constraint = after(newConstraint, picks);
  const more = lazyGreedy(oracle, constraint, { arena, among: without(problem.open, picks), size });
  return {
    picks: [...picks, ...more.picks],
    value: value + sum(more.gains),
    deficit: oracle.deficit?.(),
    unmet: constraint.unmet?.(),
    stop: more.stop,
  };
}
