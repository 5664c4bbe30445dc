import type { Oracle } from "../oracle.ts";
import { similarityPerDistance } from "../settings.ts";
import { columnwise } from "./columnwise.ts";
import { maxDistanceOf, pairDistance, sparseTable } from "./distances.ts";
import { withinOwnGroups } from "./grouped-pairs.ts";
import { columnWeight, distanceMatrix, negatedMatrix, unservedDistance } from "./matrix.ts";
import { nearestOracle, nearestPairs } from "./nearest.ts";
import { NearestTableOracle } from "./nearest-table.ts";
import { DISTANCES, type Objective, type ObjectiveContext, spaceOf } from "./objective.ts";
import { similarityPairs, tablePairs } from "./table-pairs.ts";

/** Each row of a matrix holds all that its element's gains depend on, so a mapper's are exact. */
const ON_A_MATRIX = {
  name: "facility-location",
  monotone: true,
  isLinear: true,
  isMatrix: true,
  weighsItems: true,
  normalizations: ["none"],
} as const;

const notNegative = columnwise(({ statistics }) => ({
  gain: (best, similarity, column) =>
    Math.max(0, similarity - best) * (statistics.itemWeights?.[column] ?? 1),
  next: Math.max,
  divisor: columnWeight(statistics),
}));

function leastSimilarity({ statistics }: ObjectiveContext): number {
  return statistics.valueRange?.least ?? 0;
}

/** Raising every similarity by the same amount raises every selection's value by that amount. */
const precomputed: Objective = {
  ...ON_A_MATRIX,
  offset: leastSimilarity,
  create(candidates, context): Oracle {
    if (leastSimilarity(context) >= 0) return notNegative.create(candidates, context);
    const { statistics } = context;
    const table = negatedMatrix(candidates.rows, statistics);
    return new NearestTableOracle(table, 1 / columnWeight(statistics));
  },
  pairs: ({ rows }, { statistics }) => similarityPairs(rows, statistics),
  wholeValue: notNegative.wholeValue,
};

const distances: Objective = {
  ...ON_A_MATRIX,
  clusters: true,
  hasLoss: true,
  range: [0, Number.POSITIVE_INFINITY],
  create: ({ rows }, { statistics }) =>
    new NearestTableOracle(distanceMatrix(rows, statistics), 1 / columnWeight(statistics)),
  pairs: ({ rows }, { statistics }) =>
    tablePairs(distanceMatrix(rows, statistics), 1 / columnWeight(statistics)),
  ceiling: ({ statistics }) => unservedDistance(statistics),
  wholeValue(input, { statistics }) {
    // One oracle keeps the nearest distances while the parts of the matrix go by.
    let part = distanceMatrix(
      { kind: "dense", count: 0, width: 0, values: new Uint8Array() },
      statistics,
    );
    const table = { ...part, from: (candidate: number) => part.from(candidate) };
    const oracle = new NearestTableOracle(table, 1 / columnWeight(statistics));
    for (const rows of input) {
      part = distanceMatrix(rows, statistics);
      for (let row = 0; row < rows.count; row++) oracle.add(row);
    }
    return table.maxDistance - oracle.deficit();
  },
};

const ON_ROWS = {
  name: "facility-location",
  monotone: true,
  sumsOverRows: true,
  represents: true,
  takesWeights: true,
  takesGroups: true,
  clusters: true,
  hasLoss: true,
} as const;

function sparseScale({ metric, statistics }: ObjectiveContext): number {
  return similarityPerDistance(metric) / statistics.represented;
}

const sparse: Objective = {
  ...ON_ROWS,
  normalizations: ["none", "unit"],
  create: ({ rows }, context) =>
    new NearestTableOracle(sparseTable(rows, context), sparseScale(context)),
  pairs(candidates, context) {
    const pairs = tablePairs(sparseTable(candidates.rows, context), sparseScale(context));
    return withinOwnGroups(pairs, candidates, context);
  },
  ceiling: (context) => similarityPerDistance(context.metric) * maxDistanceOf(context),
  wholeValue(input, context) {
    let total = 0;
    for (const rows of input) {
      const distance = pairDistance(rows, rows, context);
      for (let row = 0; row < rows.count; row++)
        total += (rows.weights?.[row] ?? 1) * distance(row, row);
    }
    const meanDistance = total / context.statistics.represented;
    return similarityPerDistance(context.metric) * (maxDistanceOf(context) - meanDistance);
  },
};

const jaccard: Objective = { ...sparse, normalizations: ["none"] };

export const facilityLocation: Objective = {
  ...ON_ROWS,
  prefers: "vectors",
  metrics: DISTANCES,
  startsAt: "farthest",
  variants: { jaccard, precomputed, distances },
  sparse,
  create: (candidates, context) => nearestOracle(spaceOf(context), candidates, context),
  pairs: (candidates, context) => nearestPairs(spaceOf(context), candidates, context),
  ceiling: (context) => spaceOf(context).similarity(0),
  wholeValue(input, context) {
    // Every row is its own nearest pick. Only a zero vector is not at distance 0 from itself.
    const space = spaceOf(context);
    let total = 0;
    for (const rows of input) {
      space.arena.scoped(() => {
        const vectors = space.load(rows);
        for (let row = 0; row < rows.count; row++) {
          const toItself = space.rule.fromSquared(2 * space.penaltyOf(vectors, row));
          total += (rows.weights?.[row] ?? 1) * toItself;
        }
      });
    }
    return space.similarity(total / context.statistics.represented);
  },
};
