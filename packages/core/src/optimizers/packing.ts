// For monotone f and any set S, OPT ≤ f(S) + the most that a feasible set's gains over S add up to.
// Keeping just one constraint can only raise that most, and makes it easy to find. Each way of
// doing so is a packing.
import { divisors, spendable } from "../constraints/budget.ts";
import { cardinality } from "../constraints/cardinality.ts";
import { type Constraint, intersection } from "../constraints/constraint.ts";
import type { Limits } from "../constraints/limits.ts";
import { quota } from "../constraints/quota.ts";
import { type Oracle, sum } from "../oracle.ts";
import { type GreedyOptions, lazyGreedy, type Picks } from "./greedy.ts";

export interface Packed extends Picks {
  total: number;
}

/** Packing a union needs only what each of its parts packed, so mappers can each send their few. */
export type Packing = (gain: Oracle["gain"], options: GreedyOptions) => Packed;

/** With gains that never change, Greedy is a lazy sort. */
function takeBest(gain: Oracle["gain"], constraint: Constraint, options: GreedyOptions): Picks {
  return lazyGreedy({ gain, add() {}, reset() {} }, constraint, options);
}

/** Greedy is exact on a matroid, and a quota cut off at k is one. */
function matroidPacking(newConstraint: () => Constraint): Packing {
  return (gain, options) => {
    const taken = takeBest(gain, newConstraint(), options);
    return { ...taken, total: sum(taken.gains) };
  };
}

/** By gain per cost, and of the last element only the fraction that fits. */
function knapsackPacking(costs: Float64Array, limit: number): Packing {
  const allowed = spendable(limit);
  return (gain, options) => {
    let spent = 0;
    const overdraft: Constraint = {
      allows: (candidate) => costs[candidate] <= allowed,
      add(candidate) {
        spent += costs[candidate];
      },
      isFull: () => spent > allowed,
    };
    const taken = takeBest(gain, overdraft, { ...options, divisors: divisors(costs, limit) });
    const last = taken.picks.length - 1;
    const excess =
      spent > allowed ? (taken.gains[last] * (spent - allowed)) / costs[taken.picks[last]] : 0;
    return { ...taken, total: sum(taken.gains) - excess };
  };
}

export function packings({ k, quotas, budgets }: Limits, attributes: Float64Array[]): Packing[] {
  const atMostK = (): Constraint => cardinality(k ?? Number.POSITIVE_INFINITY);
  const needsCardinality = quotas.length === 0 && (k !== undefined || budgets.length === 0);
  return [
    ...(needsCardinality ? [matroidPacking(atMostK)] : []),
    ...quotas.map((limits) =>
      matroidPacking(() => intersection([atMostK(), quota(attributes[limits.attribute], limits)])),
    ),
    ...budgets.map(({ attribute, limit }) => knapsackPacking(attributes[attribute], limit)),
  ];
}
