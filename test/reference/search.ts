import type { JobOptions } from "@greedi/mapreduce";
import { isFeasible } from "./constraints.ts";
import { valueFunction } from "./objectives.ts";
import { type Data, range } from "./terms.ts";

/** The optimum, from every feasible set. Constraints are hereditary, so an infeasible set is not extended. */
export function bruteForce(
  data: Data,
  options: JobOptions,
  f = valueFunction(data, options),
): number {
  const bestFrom = (picks: number[], first: number): number => {
    let best = f(picks);
    for (let next = first; next < data.rows.length; next++) {
      const extended = [...picks, next];
      if (isFeasible(data, options, extended)) best = Math.max(best, bestFrom(extended, next + 1));
    }
    return best;
  };
  return bestFrom([], 0);
}

/** Greedy by gain, as defined: every gain afresh at every step. Gains within rounding of each other, or of 0, tie. */
export function plainGreedy(
  data: Data,
  options: JobOptions,
  f = valueFunction(data, options),
): number[] {
  const picks: number[] = [];
  for (;;) {
    let best = { pick: -1, value: f(picks) };
    for (const pick of range(data.rows.length)) {
      if (!isFeasible(data, options, [...picks, pick])) continue;
      const value = f([...picks, pick]);
      if (value > best.value + 1e-13 * Math.abs(value)) best = { pick, value };
    }
    if (best.pick < 0) return picks;
    picks.push(best.pick);
  }
}
