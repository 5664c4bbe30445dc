import { NOT_NEGATIVE } from "../options/value-types.ts";
import type { Constraint, NewConstraint } from "./constraint.ts";
import type { ConstraintKind } from "./constraint-kind.ts";

/**
 * No two picks are closer than `least`. Local search tests many sets that are much alike, so what
 * is known of each pair is kept from one set to the next.
 */
export function spacing(distance: (a: number, b: number) => number, least: number): NewConstraint {
  /** Every candidate that any set has held, in order. */
  const everPicked: number[] = [];
  const isEverPicked = new Set<number>();
  /** By candidate: how many of those it has been compared with, and which were too close. */
  const compared: number[] = [];
  const tooClose: number[][] = [];

  return (): Constraint => {
    const picks = new Set<number>();
    return {
      allows(candidate) {
        if (tooClose[candidate]?.some((other) => picks.has(other))) return false;
        for (let place = compared[candidate] ?? 0; place < everPicked.length; place++) {
          const other = everPicked[place];
          compared[candidate] = place + 1;
          if (other === candidate || distance(other, candidate) >= least) continue;
          tooClose[candidate] = [...(tooClose[candidate] ?? []), other];
          if (picks.has(other)) return false;
        }
        return true;
      },
      add(candidate) {
        picks.add(candidate);
        if (!isEverPicked.has(candidate)) everPicked.push(candidate);
        isEverPicked.add(candidate);
      },
    };
  };
}

export const spacingKind: ConstraintKind<number, number> = {
  type: NOT_NEGATIVE,
  placeholder: "<distance>",
  help: "no two picks are closer than this, under the metric",
  resolve: (least) => least,
  create: (least, { measureDistances }) => [
    spacing(measureDistances?.() as (a: number, b: number) => number, least),
  ],
};
