/**
 * Why a search ended:
 * - `k`: it has as many picks as were allowed.
 * - `target`: its picks are worth enough.
 * - `constraint`: whatever else has a positive gain does not fit.
 * - `no-gain`: nothing else has a positive gain.
 * - `out-of-candidates`: the candidates that it was given have no more to offer.
 * - `sample`: nothing else has a positive gain on the rows that were sampled.
 */
export type Stop = "k" | "target" | "constraint" | "no-gain" | "out-of-candidates" | "sample";

/** What solutions are compared by. */
export interface Worth {
  value: number;
  /** The loss in the value's units, where the objective has one. See `Oracle.deficit`. */
  deficit?: number;
  /** How many more picks the lower quotas want. */
  unmet?: number;
}

/** Picks, and what they add to the initial elements' value. */
export interface Solution extends Worth {
  picks: number[];
  stop: Stop;
}

/**
 * Positive if `a` is the better solution, negative if `b` is, and 0 for a tie. Where the value is a
 * constant less a loss, one far outlier makes that constant so large that only the loss keeps the
 * digits to compare by.
 */
export function compare(a: Worth, b: Worth): number {
  const fewerUnmet = (b.unmet ?? 0) - (a.unmet ?? 0);
  if (fewerUnmet !== 0) return fewerUnmet;
  if (a.deficit !== undefined && b.deficit !== undefined) return b.deficit - a.deficit;
  return a.value - b.value;
}

/** The first of the best. */
export function best<T extends Worth>(solutions: T[]): T {
  return solutions.reduce((leader, solution) =>
    compare(solution, leader) > 0 ? solution : leader,
  );
}
