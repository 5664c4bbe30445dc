// f(S) = L({0}) − L(S ∪ {0}), where L(A) = (1/n) Σ_v min_{a∈A} ‖v − a‖² and 0 is the origin.
import type { RowRule } from "../geometry/demand-oracle.ts";
import type { Space } from "../geometry/space.ts";
import { nearestOracle, nearestPairs } from "./nearest.ts";
import { type Objective, type ObjectiveContext, spaceOf } from "./objective.ts";

function meanSquaredLength(context: ObjectiveContext): number {
  const space = spaceOf(context);
  const { mean, spread, weight } = space.extent;
  return space.squaredLength(mean) + spread / weight;
}

function toOrigin(space: Space): RowRule["cutoffs"] {
  const origin = space.arena.point(space.width);
  return (vectors) => vectors.distancesTo(origin);
}

export const exemplar: Objective = {
  name: "exemplar",
  monotone: true,
  sumsOverRows: true,
  represents: true,
  takesWeights: true,
  takesGroups: true,
  clusters: true,
  startsAt: "origin",
  prefers: "vectors",
  metrics: ["sqeuclidean"],
  create(candidates, context) {
    const space = spaceOf(context);
    return nearestOracle(space, candidates, context, toOrigin(space));
  },
  pairs(candidates, context) {
    const space = spaceOf(context);
    return nearestPairs(space, candidates, context, toOrigin(space));
  },
  ceiling: meanSquaredLength,
  wholeValue: (_, context) => meanSquaredLength(context),
};
