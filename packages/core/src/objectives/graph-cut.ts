// f(S) = Σ_{a∈S} Σ_v s(a, v) − λ Σ_{a∈S} Σ_{b∈S} s(a, b), with a = b included.

import { totalSimilarities } from "../geometry/similarities.ts";
import { NOT_NEGATIVE } from "../options/value-types.ts";
import { exactTotal, type Oracle } from "../oracle.ts";
import { toDense } from "../rows.ts";
import { COSINE_FIRST, type Objective, spaceOf } from "./objective.ts";
import type { ParameterTable } from "./parameters.ts";

const parameters = {
  /** `graph-cut`: the weight of redundancy. Default: n / (2k). */
  lambda: {
    type: NOT_NEGATIVE,
    placeholder: "<x>",
    help: "the weight of redundancy (default: n/2k)",
    default: ({ rows, picks }) => rows / (2 * picks),
  },
} satisfies ParameterTable;

/** `mutual(a, b)` is s(a, b) + s(b, a). */
function cutOracle(
  relevance: Float64Array,
  lambda: number,
  mutual: (a: number, b: number) => number,
): Oracle {
  const chosen: number[] = [];
  // A candidate catches up with the picks only when it is asked about.
  const redundancy = new Float64Array(relevance.length);
  const picksSeen = new Int32Array(relevance.length).fill(-1);
  return {
    gain(candidate) {
      if (picksSeen[candidate] < 0) redundancy[candidate] = mutual(candidate, candidate) / 2;
      for (let pick = Math.max(0, picksSeen[candidate]); pick < chosen.length; pick++) {
        redundancy[candidate] += mutual(candidate, chosen[pick]);
      }
      picksSeen[candidate] = chosen.length;
      return relevance[candidate] - lambda * redundancy[candidate];
    },
    add(candidate) {
      chosen.push(candidate);
    },
    reset() {
      chosen.length = 0;
      picksSeen.fill(-1);
    },
  };
}

/** Up to λ = 1, the picks' similarities among themselves are part of those to all the rows. */
function isNonNegative({ lambda }: { lambda: number }, hasOtherRows: boolean): boolean {
  return lambda <= 1 && !hasOtherRows;
}

const precomputed: Objective<typeof parameters> = {
  name: "graph-cut",
  parameters,
  monotone: false,
  isNonNegative,
  normalizations: ["none"],
  range: [0, Number.POSITIVE_INFINITY],
  isSquare: true,
  create({ rows, index }, { parameters: { lambda }, statistics }) {
    const { values, width } = toDense(rows, statistics.width);
    const relevance = new Float64Array(rows.count).map((_, a) =>
      exactTotal(values.subarray(a * width, (a + 1) * width)),
    );
    return cutOracle(
      relevance,
      lambda,
      (a, b) => values[a * width + index[b]] + values[b * width + index[a]],
    );
  },
};

export const graphCut: Objective<typeof parameters> = {
  name: "graph-cut",
  parameters,
  monotone: false,
  isNonNegative,
  represents: true,
  takesWeights: true,
  prefers: "vectors",
  metrics: COSINE_FIRST,
  variants: { precomputed },
  create({ rows }, context) {
    const space = spaceOf(context);
    const vectors = space.load(rows);
    const point = space.arena.point(space.width);
    const address = point.byteOffset;
    let decoded = -1;
    return cutOracle(
      totalSimilarities(space, vectors, context.everyone),
      context.parameters.lambda,
      (a, b) => {
        // Picks change less often than the candidates asked about, so it is the pick that stays
        // decoded.
        if (decoded !== b) vectors.decode(b, point);
        decoded = b;
        return (
          2 * space.similarity(space.distance(vectors, a, address, space.penaltyOf(vectors, b)))
        );
      },
    );
  },
};
