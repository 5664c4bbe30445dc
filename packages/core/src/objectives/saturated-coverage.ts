// f(S) = Σ_v min(Σ_{a∈S} s(v, a), α Σ_u s(v, u)).

import { DemandOracle } from "../geometry/demand-oracle.ts";
import { PairDistances } from "../geometry/pair-distances.ts";
import { totalSimilarities } from "../geometry/similarities.ts";
import { sum } from "../oracle.ts";
import { COSINE_FIRST, type Objective, spaceOf } from "./objective.ts";

export const saturatedCoverage: Objective = {
  name: "saturated-coverage",
  monotone: true,
  sumsOverRows: true,
  represents: true,
  prefers: "vectors",
  metrics: COSINE_FIRST,
  create({ rows }, context) {
    const space = spaceOf(context);
    return new DemandOracle(new PairDistances(space, rows, context.demand), {
      scale: space.similarityPerDistance,
      capacities: (vectors) =>
        totalSimilarities(space, vectors, context.everyone).map(
          (total) => (context.settings.saturation * total) / space.similarityPerDistance,
        ),
    });
  },
  wholeValue(input, context) {
    const space = spaceOf(context);
    let total = 0;
    for (const rows of input) {
      total += space.arena.scoped(() =>
        sum(totalSimilarities(space, space.load(rows), context.everyone)),
      );
    }
    return context.settings.saturation * total;
  },
};
