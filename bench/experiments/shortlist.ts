// HiGHS proves nothing in minutes on tens of thousands of sets, so it is shown a shortlist, and
// duality speaks for the rest. For any item prices u in [0, 1], k sets cover at most Σ(1 − u)
// items, plus the k highest sums of u over a set.
import { sum } from "@greedi/core";
import { itemPrices, maximumCoverage, type Optimum } from "./optimum.ts";

const ADDED_AT_ONCE = 60;
/** With more sets than this, HiGHS overruns its time limit before it has a bound. */
const MOST_SETS = 2000;
const TOLERANCE = 1e-6;

interface Pricing {
  bound: number;
  /**
   * For each set, its sum of prices less the k-th highest. Picking it lowers the bound by as much
   * as this is below 0.
   */
  margins: number[];
}

function price(sets: number[][], k: number, prices: Map<number, number>): Pricing {
  const worth = sets.map((set) => sum(set.map((item) => Math.min(1, prices.get(item) ?? 1))));
  const highest = worth.toSorted((a, b) => b - a).slice(0, k);
  const unpriced = sum([...prices.values()].map((u) => Math.max(0, 1 - u)));
  return {
    bound: unpriced + sum(highest),
    margins: worth.map((each) => each - highest[highest.length - 1]),
  };
}

/**
 * The most items that k sets cover, or a proven bound on that. Each of its three stages stops after
 * about `seconds`.
 */
export function boundCoverage(sets: number[][], k: number, seconds: number): Optimum {
  const deadline = performance.now() + 1000 * seconds;
  const shortlist = new Set<number>();
  const listed = (): number[][] => [...shortlist].map((position) => sets[position]);
  let latest = price(sets, k, new Map());
  let tightest = latest;
  do {
    const { margins } = latest;
    const others = [...sets.keys()].filter((position) => !shortlist.has(position));
    others.sort((a, b) => margins[b] - margins[a]);
    if (others.length === 0 || margins[others[0]] < -TOLERANCE) break;
    for (const position of others.slice(0, k + ADDED_AT_ONCE)) shortlist.add(position);
    latest = price(sets, k, itemPrices({ sets: listed(), k }));
    if (latest.bound < tightest.bound) tightest = latest;
  } while (performance.now() < deadline);

  const whole = (count: number): number => Math.floor(count + 1e-3);
  const value = whole(maximumCoverage({ sets: listed(), k }, seconds).value);
  const bound = Math.min(whole(tightest.bound), new Set(sets.flat()).size);
  // Only these can be part of anything better.
  const hopeful = sets.filter(
    (_, position) => whole(tightest.bound + tightest.margins[position]) > value,
  );
  if (bound === value || hopeful.length > MOST_SETS) return { value, bound };
  const better = maximumCoverage({ sets: hopeful, k }, seconds);
  return {
    value: Math.max(value, whole(better.value)),
    bound: Math.min(bound, Math.max(value, whole(better.bound))),
  };
}
