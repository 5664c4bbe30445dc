// f(S) = Σ_j w_j (1 − Π_{a∈S} (1 − a_j)), where a_j is the chance that a covers item j.
import { columnwise } from "./columnwise.ts";
import { coverage } from "./coverage.ts";
import type { Objective } from "./objective.ts";

export const probabilisticCoverage: Objective = {
  name: "probabilistic-coverage",
  monotone: true,
  isLinear: true,
  weighsItems: true,
  normalizations: ["none"],
  range: [0, 1],
  ceiling: coverage.ceiling,
  ...columnwise(({ statistics: { itemWeights } }) => ({
    gain: (covered, chance, item) => (1 - covered) * chance * (itemWeights ? itemWeights[item] : 1),
    next: (covered, chance) => covered + (1 - covered) * chance,
  })),
};
