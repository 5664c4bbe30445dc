// The built-in constraints together. Each kind is declared in its own file and listed here.

import type { ColumnRequest } from "../dataset.ts";
import type { Elements } from "../elements.ts";
import { flagOf, type OptionsOf } from "../options/option.ts";
import { budgetKind, divisors } from "./budget.ts";
import { cardinalityKind } from "./cardinality.ts";
import { intersection, type NewConstraint } from "./constraint.ts";
import type { ConstraintContext, ConstraintKind, InputSummary } from "./constraint-kind.ts";
import { lowerQuotaKind } from "./lower-quota.ts";
import { quotaKind } from "./quota.ts";
import { spacingKind } from "./spacing.ts";

/** By the name of its option. The cheapest tests come first. */
export const CONSTRAINTS = {
  /** The most elements to pick: a number, or a share of the input such as `"10%"`. */
  k: cardinalityKind,
  /** At most `limit` picks for each value of `column`, or for the one `value` given. */
  quotas: quotaKind,
  /** The picks' values in `column` add up to at most `limit`. */
  budgets: budgetKind,
  /** With `k`: at least `limit` picks for each value of `column`, or for the one `value` given. */
  atLeast: lowerQuotaKind,
  /** No two picks are closer than this, under the objective's metric. */
  spacing: spacingKind,
};

type Kinds = typeof CONSTRAINTS;
type Resolved = { [Name in keyof Kinds]: ReturnType<Kinds[Name]["resolve"]> };

export type ConstraintOptions = OptionsOf<Kinds>;

/** A job's constraints, as it stores them. */
export type Limits = Partial<Resolved> & Pick<Resolved, "quotas" | "budgets">;

interface Used {
  name: string;
  kind: ConstraintKind;
  value: unknown;
}

/** The kinds that these options or limits use. An empty list constrains nothing. */
function usedBy(values: ConstraintOptions | Limits): Used[] {
  return Object.entries<ConstraintKind>(CONSTRAINTS)
    .map(([name, kind]) => ({ name, kind, value: values[name as keyof Kinds] }))
    .filter(({ value }) => (Array.isArray(value) ? value.length > 0 : value !== undefined));
}

/** The flags of the constraints in use. */
export function constraintFlags(values: ConstraintOptions | Limits): string[] {
  return usedBy(values).map(({ name, kind }) => flagOf(name, kind));
}

export function constraintColumns(options: ConstraintOptions): ColumnRequest[] {
  return usedBy(options).flatMap(({ kind, value }) => kind.columns?.(value) ?? []);
}

export function resolveLimits(
  options: ConstraintOptions,
  input: InputSummary,
  notice: (message: string) => void,
): Limits {
  const resolved = usedBy(options).map(({ name, kind, value }) => [
    name,
    kind.resolve(value, input, notice),
  ]);
  return { quotas: [], budgets: [], ...Object.fromEntries(resolved) };
}

/** About the most picks that the limits allow, or infinity if none of them tells. */
export function mostPicks(limits: Limits, input: InputSummary): number {
  return Math.min(
    ...usedBy(limits).flatMap(({ kind, value }) => kind.mostPicks?.(value, input) ?? []),
  );
}

/** The number of matroids that the limits amount to, apart from k, if that is what they are. */
export function matroidCount(limits: Limits): number | undefined {
  let count = 0;
  for (const { kind, value } of usedBy(limits)) {
    if (!kind.matroids) return undefined;
    count += kind.matroids(value);
  }
  return count;
}

export function constrain(
  limits: Limits,
  context: Omit<ConstraintContext, "k">,
  custom: NewConstraint[],
): NewConstraint {
  const builtIn = usedBy(limits).flatMap(({ kind, value }) =>
    kind.create(value, { ...context, k: limits.k }),
  );
  return () => intersection([...builtIn, ...custom].map((newConstraint) => newConstraint()));
}

/** What Greedy divides gains by in each ranking that it tries: nothing, and each budget's costs. */
export function rankings(
  { budgets }: Limits,
  { attributes }: Elements,
): (Float64Array | undefined)[] {
  const byCost = budgets.map(({ attribute, limit }) => divisors(attributes[attribute], limit));
  return [undefined, ...byCost];
}
