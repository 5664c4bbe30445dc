import * as z from "zod/mini";
import { parseNumber } from "../options/text.ts";
import { COUNT, FRACTION, valueType } from "../options/value-types.ts";
import type { Constraint } from "./constraint.ts";
import type { ConstraintKind } from "./constraint-kind.ts";

/** A number of picks, or a share of the input such as `"10%"`. */
export type PickCount = number | `${number}%`;

/** At most k picks. */
export function cardinality(k: number): Constraint {
  let picks = 0;
  return {
    allows: () => picks < k,
    add() {
      picks++;
    },
    isFull: () => picks >= k,
  };
}

function percentOf(share: string): number {
  return Number(parseNumber(share.slice(0, -1)));
}

function isPickCount(value: unknown): boolean {
  if (typeof value !== "string") return COUNT.accepts(value);
  return value.endsWith("%") && FRACTION.accepts(percentOf(value) / 100);
}

export const cardinalityKind: ConstraintKind<PickCount, number> = {
  type: valueType(z.custom<PickCount>(isPickCount), `${COUNT.expected}, or a share such as 10%`, {
    fromText: parseNumber,
  }),
  placeholder: "<n>",
  help: "pick at most n elements, or a share of them such as 10%",
  resolve: (k, { count }) =>
    typeof k === "number" ? k : Math.max(1, Math.round((percentOf(k) * count) / 100)),
  mostPicks: (k) => k,
  // Cutting a p-system off at k leaves a p-system.
  matroids: () => 0,
  create: (k) => [() => cardinality(k)],
};
