// f(S) = (1/n) Σ_v max_{a∈S} s(v, a).
import { columnwise } from "./columnwise.ts";
import { nearestOracle } from "./nearest.ts";
import { DISTANCES, type Objective, spaceOf } from "./objective.ts";

/** Each row holds its element's similarities to everything, so a mapper's gains are exact. */
const precomputed: Objective = {
  name: "facility-location",
  monotone: true,
  isLinear: true,
  normalizations: ["none"],
  range: [0, Number.POSITIVE_INFINITY],
  ...columnwise(({ statistics }) => ({
    gain: (best, similarity) => Math.max(0, similarity - best),
    divisor: statistics.width,
    next: Math.max,
  })),
};

export const facilityLocation: Objective = {
  name: "facility-location",
  monotone: true,
  sumsOverRows: true,
  represents: true,
  clusters: true,
  hasLoss: true,
  prefers: "vectors",
  metrics: DISTANCES,
  variants: { precomputed },
  create: (candidates, context) => nearestOracle(spaceOf(context), candidates, context),
  ceiling: (context) => spaceOf(context).similarity(0),
  wholeValue(input, context) {
    // Every row is its own nearest pick. Only a zero vector is not at distance 0 from itself.
    const space = spaceOf(context);
    let distances = 0;
    for (const rows of input) {
      space.arena.scoped(() => {
        const vectors = space.load(rows);
        for (let row = 0; row < rows.count; row++)
          distances += space.rule.fromSquared(2 * space.penaltyOf(vectors, row));
      });
    }
    return space.similarity(distances / context.statistics.represented);
  },
};
