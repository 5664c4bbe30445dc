import type { Elements } from "../elements.ts";
import { budget, divisors } from "./budget.ts";
import { cardinality } from "./cardinality.ts";
import { intersection, type NewConstraint } from "./constraint.ts";
import { type GroupLimits, quota } from "./quota.ts";

/** The built-in constraints of a job. An `attribute` is a position among the elements' attributes. */
export interface Limits {
  k?: number;
  quotas: (GroupLimits & { attribute: number })[];
  budgets: { attribute: number; limit: number }[];
}

export function constrain(
  { k, quotas, budgets }: Limits,
  { attributes }: Elements,
  custom: NewConstraint[],
): NewConstraint {
  return () =>
    intersection([
      ...(k === undefined ? [] : [cardinality(k)]),
      ...quotas.map((limits) => quota(attributes[limits.attribute], limits)),
      ...budgets.map(({ attribute, limit }) => budget(attributes[attribute], limit)),
      ...custom.map((newConstraint) => newConstraint()),
    ]);
}

/** The rankings that Greedy tries: by gain (no divisors), and by gain per cost under each budget. */
export function rankings(
  { budgets }: Limits,
  { attributes }: Elements,
): (Float64Array | undefined)[] {
  return [
    undefined,
    ...budgets.map(({ attribute, limit }) => divisors(attributes[attribute], limit)),
  ];
}
