import type { Constraint } from "./constraint.ts";

/** The most picks from each group: `except` has pairs of a group and its own limit, and `each` is for all the others. */
export interface GroupLimits {
  each?: number;
  except: [group: number, limit: number][];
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
