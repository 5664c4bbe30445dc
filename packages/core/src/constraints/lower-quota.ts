// Lower quotas are not hereditary, but the sets that can still be completed to meet them with k
// picks are, and form a matroid (El Halabi et al., 2020). Greedy runs on that matroid: it keeps a
// place for each pick that a group still lacks, and the other places are open to all.
import { UsageError } from "../errors.ts";
import { sum } from "../oracle.ts";
import type { Constraint } from "./constraint.ts";
import type { ConstraintKind, InputSummary } from "./constraint-kind.ts";
import { groupOf, limitsByColumn, QUOTAS, type Quota } from "./quota.ts";

/** The fewest picks from each of some groups of one column. */
export interface LowerQuota {
  attribute: number;
  least: [group: number, picks: number][];
}

export function lowerQuota(groups: Float64Array, { least }: LowerQuota, k: number): Constraint {
  const lacking = new Map(least);
  let unmet = sum([...lacking.values()]);
  let openPlaces = k - unmet;
  const wants = (candidate: number): boolean => (lacking.get(groups[candidate]) ?? 0) > 0;
  return {
    allows: (candidate) => openPlaces > 0 || wants(candidate),
    add(candidate) {
      if (wants(candidate)) {
        lacking.set(groups[candidate], (lacking.get(groups[candidate]) as number) - 1);
        unmet--;
      } else openPlaces--;
    },
    unmet: () => unmet,
    wants,
  };
}

function resolveColumn(
  column: string,
  limits: Map<string | undefined, number>,
  input: InputSummary,
): LowerQuota {
  const attribute = input.attributeOf(column, "label");
  const each = limits.get(undefined) ?? 0;
  const least = new Map(Array.from(input.groupSizes(attribute).keys(), (group) => [group, each]));
  for (const [value, limit] of limits) {
    if (value === undefined) continue;
    const group = groupOf(input, attribute, value);
    if (group !== undefined) least.set(group, limit);
    else if (limit > 0) {
      throw new UsageError(
        `--at-least cannot be met: no element has "${value}" in column "${column}"`,
      );
    }
  }
  return { attribute, least: [...least].filter(([, picks]) => picks > 0) };
}

export const lowerQuotaKind: ConstraintKind<Quota[], LowerQuota[]> = {
  type: QUOTAS,
  placeholder: "<column[:value]=n>",
  help: "with -k: at least n picks for each value of a column, or for one; repeats",
  columns: (quotas) => quotas.map(({ column }) => ({ name: column, type: "label" })),
  resolve: (quotas, input) =>
    Array.from(limitsByColumn(quotas, Math.max), ([column, limits]) =>
      resolveColumn(column, limits, input),
    ),
  matroids: (quotas) => quotas.length,
  create: (quotas, { candidates, k = Number.POSITIVE_INFINITY }) =>
    quotas.map((each) => () => lowerQuota(candidates.attributes[each.attribute], each, k)),
};
