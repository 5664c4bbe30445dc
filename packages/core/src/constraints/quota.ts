import * as z from "zod/mini";
import type { ValueType } from "../options/option.ts";
import { parseAssignment, repeated } from "../options/text.ts";
import { listOf, nameSchema, wholeSchema } from "../options/value-types.ts";
import { sum } from "../oracle.ts";
import type { Constraint } from "./constraint.ts";
import type { ConstraintKind, InputSummary } from "./constraint-kind.ts";

/** A limit on the picks for each value of `column`, or for the one `value` given. */
export interface Quota {
  column: string;
  value?: string;
  limit: number;
}

/** `except` pairs a group with its own limit, and `each` is the limit of all the other groups. */
export interface GroupLimits {
  each?: number;
  except: [group: number, limit: number][];
}

/** The limits on the groups of one column. */
export interface ColumnQuota extends GroupLimits {
  attribute: number;
}

/** A partition matroid. */
export function quota(
  groups: Float64Array,
  { each = Number.POSITIVE_INFINITY, except }: GroupLimits,
): Constraint {
  const left = new Map(except);
  const leftFor = (candidate: number): number => left.get(groups[candidate]) ?? each;
  return {
    allows: (candidate) => leftFor(candidate) > 0,
    add(candidate) {
      left.set(groups[candidate], leftFor(candidate) - 1);
    },
  };
}

function parseQuota(text: string): Quota {
  const [group, limit] = parseAssignment(text, "COLUMN=N or COLUMN:VALUE=N");
  const at = group.indexOf(":");
  if (at < 0) return { column: group, limit };
  return { column: group.slice(0, at).trim(), value: group.slice(at + 1).trim(), limit };
}

export const QUOTAS: ValueType<Quota[]> = listOf(
  z.strictObject({ column: nameSchema, value: z.optional(z.string()), limit: wholeSchema }),
  "a column with a limit that is a whole number, 0 or more",
  repeated(parseQuota),
);

/**
 * Each column's limits by value, where `undefined` stands for all its other values. `stricter`
 * chooses between two limits for the same value.
 */
export function limitsByColumn(
  quotas: Quota[],
  stricter: (a: number, b: number) => number,
): Map<string, Map<string | undefined, number>> {
  const columns = new Map<string, Map<string | undefined, number>>();
  for (const { column, value, limit } of quotas) {
    const limits = columns.get(column) ?? new Map<string | undefined, number>();
    const label = value?.trim();
    limits.set(label, stricter(limit, limits.get(label) ?? limit));
    columns.set(column, limits);
  }
  return columns;
}

/** The code of a label that this column holds. */
export function groupOf(input: InputSummary, attribute: number, label: string): number | undefined {
  const code = input.codeOf(label);
  return code !== undefined && input.groupSizes(attribute).has(code) ? code : undefined;
}

function mostPicksUnder({ attribute, each, except }: ColumnQuota, input: InputSummary): number {
  const own = new Map(except);
  const sizes = [...input.groupSizes(attribute)];
  return sum(sizes.map(([group, size]) => Math.min(size, own.get(group) ?? each ?? size)));
}

export const quotaKind: ConstraintKind<Quota[], ColumnQuota[]> = {
  type: QUOTAS,
  flag: "quota",
  placeholder: "<column[:value]=n>",
  help: "at most n picks for each value of a column, or for one; repeats",
  columns: (quotas) => quotas.map(({ column }) => ({ name: column, type: "label" })),
  resolve: (quotas, input, notice) =>
    Array.from(limitsByColumn(quotas, Math.min), ([column, limits]) => {
      const attribute = input.attributeOf(column, "label");
      const except: GroupLimits["except"] = [];
      for (const [value, limit] of limits) {
        if (value === undefined) continue;
        const group = groupOf(input, attribute, value);
        if (group !== undefined) except.push([group, limit]);
        else notice(`no element has "${value}" in column "${column}", so that quota has no effect`);
      }
      return { attribute, each: limits.get(undefined), except };
    }),
  mostPicks: (quotas, input) => Math.min(...quotas.map((each) => mostPicksUnder(each, input))),
  matroids: (quotas) => quotas.length,
  create: (quotas, { candidates }) =>
    quotas.map((limits) => () => quota(candidates.attributes[limits.attribute], limits)),
};
