// What is asked of some candidates, in the linear terms that bounds and swaps can work with.
import { spendable } from "../constraints/budget.ts";
import { constraintFlags, type Limits } from "../constraints/limits.ts";
import type { ColumnQuota } from "../constraints/quota.ts";

/** Limits on the picks from each group. The groups are numbered from 0. */
export interface GroupRule {
  groups: Uint32Array;
  most: Float64Array;
  fewest: Float64Array;
}

export interface BudgetRule {
  costs: Float64Array;
  limit: number;
}

/** The cheapest picks whose loss is at most `allowedLoss`. */
export interface Cover {
  costs: Float64Array;
  allowedLoss: number;
}

/** Without a `cover`, it asks for the picks of least loss. Either way they must keep the rules. */
export interface Question {
  /** May be infinite. */
  k: number;
  quotas: GroupRule[];
  budgets: BudgetRule[];
  cover?: Cover;
  /** Whether the objective is always a whole number. */
  isWhole?: boolean;
}

/** Some picks and their objective: their cost if the question is a cover, and else their loss. */
export interface Incumbent {
  picks: number[];
  objective: number;
}

function groupRule(
  { attribute, each, except }: ColumnQuota,
  attributes: Float64Array[],
): GroupRule {
  const numbers = new Map<number, number>();
  const groups = Uint32Array.from(attributes[attribute], (label) => {
    if (!numbers.has(label)) numbers.set(label, numbers.size);
    return numbers.get(label) as number;
  });
  const own = new Map(except);
  const limitOf = (label: number): number => own.get(label) ?? each ?? Number.POSITIVE_INFINITY;
  return {
    groups,
    most: Float64Array.from(numbers.keys(), limitOf),
    fewest: new Float64Array(numbers.size),
  };
}

/** Whether a question holds all of these limits. If not, its bounds are true but its picks no use. */
export function areLinear({ k, quotas, budgets, ...others }: Limits): boolean {
  return constraintFlags({ quotas: [], budgets: [], ...others }).length === 0;
}

/** The limits that are linear, for candidates with these attributes. Any others are left out. */
export function questionOf({ k, quotas, budgets }: Limits, attributes: Float64Array[]): Question {
  return {
    k: k ?? Number.POSITIVE_INFINITY,
    quotas: quotas.map((quota) => groupRule(quota, attributes)),
    budgets: budgets.map(({ attribute, limit }) => ({
      costs: attributes[attribute],
      limit: spendable(limit),
    })),
  };
}

/** The least objective that a bound leaves possible. */
export function leastObjective({ isWhole }: Question, bound: number): number {
  return Math.max(0, isWhole ? Math.ceil(bound) : bound);
}
