// f(S) = Σ_j φ(Σ_{a∈S} a_j), where φ is √x or log(1 + x).

import { oneOf } from "../options/value-types.ts";
import { type ColumnRule, columnwise } from "./columnwise.ts";
import type { Objective } from "./objective.ts";
import type { ParameterTable } from "./parameters.ts";

const parameters = {
  /** `feature-based`: φ. Default: `sqrt`. */
  concave: {
    type: oneOf(["sqrt", "log"]),
    placeholder: "<name>",
    help: "sqrt or log (default: sqrt)",
    default: () => "sqrt",
  },
} satisfies ParameterTable;

/** φ(total + entry) − φ(total), in forms that lose nothing when the entry is tiny. */
const GAINS: Record<"sqrt" | "log", ColumnRule["gain"]> = {
  sqrt: (total, entry) => entry / (Math.sqrt(total + entry) + Math.sqrt(total)),
  log: (total, entry) => Math.log1p(entry / (1 + total)),
};

const add = (total: number, entry: number): number => total + entry;

export const featureBased: Objective<typeof parameters> = {
  name: "feature-based",
  parameters,
  monotone: true,
  isLinear: true,
  normalizations: ["none", "unit"],
  range: [0, Number.POSITIVE_INFINITY],
  ...columnwise<typeof parameters>((context) => ({
    gain: GAINS[context.parameters.concave],
    next: add,
  })),
};
