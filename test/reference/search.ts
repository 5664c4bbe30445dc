import type { JobOptions } from "@greedi/mapreduce";
import { isFeasible } from "./constraints.ts";
import { valueFunction } from "./objectives.ts";
import { type Data, range } from "./terms.ts";

/**
 * Every set within the upper limits. Those are hereditary, so an infeasible set is not extended.
 */
export function allFeasible(data: Data, options: JobOptions, picks: number[] = []): number[][] {
  const longer = range(data.rows.length)
    .filter((next) => next > (picks.at(-1) ?? -1))
    .map((next) => [...picks, next])
    .filter((set) => isFeasible(data, options, set));
  return [picks, ...longer.flatMap((set) => allFeasible(data, options, set))];
}

/** The optimum. */
export function bruteForce(
  data: Data,
  options: JobOptions,
  f = valueFunction(data, options),
): number {
  return allFeasible(data, options).reduce((best, set) => Math.max(best, f(set)), -Infinity);
}

/**
 * Greedy by gain, as defined: every gain afresh at every step. Gains within rounding of each other,
 * or of 0, tie.
 */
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
