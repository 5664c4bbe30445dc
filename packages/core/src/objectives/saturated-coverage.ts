// f(S) = Σ_v min(Σ_{a∈S} s(v, a), α Σ_u s(v, u)).

import { DemandOracle } from "../geometry/demand-oracle.ts";
import { PairDistances } from "../geometry/pair-distances.ts";
import { totalSimilarities } from "../geometry/similarities.ts";
import { FRACTION } from "../options/value-types.ts";
import { sum } from "../oracle.ts";
import { COSINE_FIRST, type Objective, spaceOf } from "./objective.ts";
import type { ParameterTable } from "./parameters.ts";

const parameters = {
  /** `saturated-coverage`: α, in (0, 1]. Default: 0.1. */
  saturation: {
    type: FRACTION,
    placeholder: "<x>",
    help: "the share at which a row is satisfied (default: 0.1)",
    default: () => 0.1,
  },
} satisfies ParameterTable;

export const saturatedCoverage: Objective<typeof parameters> = {
  name: "saturated-coverage",
  parameters,
  monotone: true,
  sumsOverRows: true,
  represents: true,
  takesWeights: true,
  prefers: "vectors",
  metrics: COSINE_FIRST,
  create({ rows }, context) {
    const space = spaceOf(context);
    return new DemandOracle(new PairDistances(space, rows, context.demand), {
      scale: space.similarityPerDistance,
      capacities: (vectors) =>
        totalSimilarities(space, vectors, context.everyone).map(
          (total) => (context.parameters.saturation * total) / space.similarityPerDistance,
        ),
    });
  },
  wholeValue(input, context) {
    const space = spaceOf(context);
    let total = 0;
    for (const rows of input) {
      const totals = space.arena.scoped(() =>
        totalSimilarities(space, space.load(rows), context.everyone),
      );
      total += sum(totals.map((each, row) => each * (rows.weights?.[row] ?? 1)));
    }
    return context.parameters.saturation * total;
  },
};
