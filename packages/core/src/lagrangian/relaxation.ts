// The Lagrangian relaxation of "each row is served by one pick".
//
// Give each row v any multiplier λ_v up to its cap, and call Σ_v max(0, λ_v − loss(v, a)) the gain
// of candidate a. The loss of any picks is then at least Σ λ_v less the sum of their gains. Gains
// simply add up, so the best picks by that measure are easy to find, and what they reach is a
// bound for all picks. Constraints that would make them hard to find are dropped, or are kept by
// fractions of picks. Both can only weaken the bound, and never make it false.
import { highest, sortByScore } from "../serving/highest.ts";
import type { BudgetRule, Cover, GroupRule, Question } from "../serving/question.ts";

/** The best picks by their gains. A candidate may be listed twice, and its shares then add up. */
export interface Relaxed {
  /** No feasible picks have a smaller objective. */
  bound: number;
  picks: number[];
  /** The fraction that is taken of each pick. */
  shares: number[];
  /** What a unit of loss is worth in the objective's units. */
  rate: number;
}

/** `total` is the sum of the multipliers. */
export type Relaxation = (gains: Float64Array, total: number) => Relaxed;

/** Every bound gives away this share of the sums that it came from, which covers their rounding. */
const ROUNDING = 1e-9;
/** The search for a budget's price nearly always ends in half as many steps. */
const MOST_PRICE_STEPS = 40;
const FIRST_COVER_SIZE = 64;

/** The picks with the largest sum of scores. */
type Matroid = (scores: Float64Array) => number[];

function sumOver(values: Float64Array, picks: number[]): number {
  let total = 0;
  for (const pick of picks) total += values[pick];
  return total;
}

function matroidOf(k: number, quota?: GroupRule): Matroid {
  if (!quota) return (scores) => highest(scores, k);
  const members = Array.from(quota.most, (): number[] => []);
  for (const [candidate, group] of quota.groups.entries()) members[group].push(candidate);
  return (scores) => {
    const required: number[] = [];
    const optional: number[] = [];
    for (const [group, among] of members.entries()) {
      const best = sortByScore(highest(scores, Math.min(k, quota.most[group]), among), scores);
      for (const [rank, pick] of best.entries()) {
        (rank < quota.fewest[group] ? required : optional).push(pick);
      }
    }
    return [...required, ...highest(scores, k - required.length, optional)];
  };
}

function lossBound(total: number, gained: number): number {
  return total - gained - ROUNDING * (total + gained);
}

function withoutBudget(matroid: Matroid): Relaxation {
  return (gains, total) => {
    const picks = matroid(gains);
    const bound = lossBound(total, sumOver(gains, picks));
    return { bound, picks, shares: picks.map(() => 1), rate: 1 };
  };
}

/**
 * A budget is dropped too, and a price is charged for each unit of cost instead. Every price gives
 * a bound. The best one makes some picks that overspend tie with some that do not, so the search
 * keeps one selection of each kind, and tries the price at which those two tie.
 */
function withBudget(matroid: Matroid, { costs, limit }: BudgetRule): Relaxation {
  const scores = new Float64Array(costs.length);
  return (gains, total) => {
    const atPrice = (price: number) => {
      for (let a = 0; a < scores.length; a++) {
        scores[a] = costs[a] > limit ? 0 : gains[a] - price * costs[a];
      }
      const picks = matroid(scores);
      const most = sumOver(scores, picks) + price * limit;
      return { picks, most, gain: sumOver(gains, picks), cost: sumOver(costs, picks) };
    };
    let over = atPrice(0);
    let under = over.cost > limit ? { ...over, picks: [] as number[], gain: 0, cost: 0 } : over;
    let { most } = over;
    for (let step = 0; step < MOST_PRICE_STEPS && over !== under; step++) {
      const price = Math.max(0, (over.gain - under.gain) / (over.cost - under.cost));
      const tried = atPrice(price);
      most = Math.min(most, tried.most);
      if (tried.most <= (1 + ROUNDING) * (under.gain + price * (limit - under.cost))) break;
      if (tried.cost > limit) over = tried;
      else under = tried;
    }
    const share = over === under ? 0 : (limit - under.cost) / (over.cost - under.cost);
    return {
      bound: lossBound(total, most),
      picks: [...under.picks, ...over.picks],
      shares: [...under.picks.map(() => 1 - share), ...over.picks.map(() => share)],
      rate: 1,
    };
  };
}

/** A cover's gains must add up to `total` less the allowed loss. It takes by gain per cost. */
function cheapestCover({ costs, allowedLoss }: Cover): Relaxation {
  const ratios = new Float64Array(costs.length);
  let size = FIRST_COVER_SIZE;
  return (gains, total) => {
    for (let a = 0; a < ratios.length; a++) ratios[a] = gains[a] / costs[a];
    const needed = lossBound(total, allowedLoss);
    let ranked = highest(ratios, size);
    while (ranked.length === size && sumOver(gains, ranked) < needed) {
      size *= 2;
      ranked = highest(ratios, size);
    }
    const relaxed: Relaxed = { bound: 0, picks: [], shares: [], rate: 0 };
    let missing = needed;
    for (const pick of sortByScore(ranked, ratios)) {
      if (missing <= 0) break;
      const share = Math.min(1, missing / gains[pick]);
      relaxed.picks.push(pick);
      relaxed.shares.push(share);
      relaxed.bound += share * costs[pick] * (1 - ROUNDING);
      relaxed.rate = 1 / ratios[pick];
      missing -= gains[pick];
    }
    return relaxed;
  };
}

/** Each keeps k, one quota and one budget at most. */
function relaxationsOf({ k, quotas, budgets, cover }: Question): Relaxation[] {
  if (cover) return [cheapestCover(cover)];
  const matroids = quotas.length > 0 ? quotas.map((quota) => matroidOf(k, quota)) : [matroidOf(k)];
  if (budgets.length === 0) return matroids.map(withoutBudget);
  return matroids.flatMap((matroid) => budgets.map((budget) => withBudget(matroid, budget)));
}

/** The relaxations of a question as one, which gives the highest of their bounds. */
export function relaxationOf(question: Question): Relaxation {
  const all = relaxationsOf(question);
  return (gains, total) =>
    all.map((relax) => relax(gains, total)).reduce((a, b) => (b.bound > a.bound ? b : a));
}

/** The relaxation's picks, then its picks among the other candidates, and so on. */
export function mostWanted(
  relax: Relaxation,
  gains: Float64Array,
  total: number,
  layers: number,
): number[] {
  const left = gains.slice();
  const wanted = new Set<number>();
  for (let layer = 0; layer < layers; layer++) {
    const { picks } = relax(left, total);
    if (picks.length === 0) break;
    for (const pick of picks) {
      wanted.add(pick);
      left[pick] = 0;
    }
  }
  return [...wanted];
}
