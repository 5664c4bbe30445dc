// What is asked of some candidates, in the linear terms that bounds and swaps can work with.
import { spendable } from "../constraints/budget.ts";
import { constraintFlags, type Limits } from "../constraints/limits.ts";
import type { LowerQuota } from "../constraints/lower-quota.ts";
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

/** The upper and the lower quotas on one column, whose labels these are. */
function groupRule(labels: Float64Array, upper?: ColumnQuota, lower?: LowerQuota): GroupRule {
  const numbers = new Map<number, number>();
  const groups = Uint32Array.from(labels, (label) => {
    if (!numbers.has(label)) numbers.set(label, numbers.size);
    return numbers.get(label) as number;
  });
  const most = new Map(upper?.except);
  const fewest = new Map(lower?.least);
  const usualMost = upper?.each ?? Number.POSITIVE_INFINITY;
  return {
    groups,
    most: Float64Array.from(numbers.keys(), (label) => most.get(label) ?? usualMost),
    fewest: Float64Array.from(numbers.keys(), (label) => fewest.get(label) ?? 0),
  };
}

/** Whether a question holds all of these limits. If not, its picks may break the others. */
export function areLinear({ k, quotas, budgets, atLeast, ...others }: Limits): boolean {
  return constraintFlags({ quotas: [], budgets: [], ...others }).length === 0;
}

/** The limits that are linear, for candidates with these attributes. Any others are left out. */
export function questionOf(limits: Limits, attributes: Float64Array[]): Question {
  const { k, quotas, budgets, atLeast = [] } = limits;
  const columns = new Set([...quotas, ...atLeast].map(({ attribute }) => attribute));
  return {
    k: k ?? Number.POSITIVE_INFINITY,
    quotas: Array.from(columns, (column) => {
      const isOwn = ({ attribute }: { attribute: number }): boolean => attribute === column;
      return groupRule(attributes[column], quotas.find(isOwn), atLeast.find(isOwn));
    }),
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
