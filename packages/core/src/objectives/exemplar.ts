// f(S) = L({0}) − L(S ∪ {0}), where L(A) = (1/n) Σ_v min_{a∈A} ‖v − a‖² and 0 is the origin.
import { nearestOracle } from "./nearest.ts";
import { type Objective, type ObjectiveContext, spaceOf } from "./objective.ts";

function meanSquaredLength(context: ObjectiveContext): number {
  const space = spaceOf(context);
  const { mean, spread, weight } = space.extent;
  return space.squaredLength(mean) + spread / weight;
}

export const exemplar: Objective = {
  name: "exemplar",
  monotone: true,
  sumsOverRows: true,
  represents: true,
  clusters: true,
  prefers: "vectors",
  metrics: ["sqeuclidean"],
  create(candidates, context) {
    const space = spaceOf(context);
    const origin = space.arena.point(space.width);
    return nearestOracle(space, candidates, context, (vectors) => vectors.distancesTo(origin));
  },
  ceiling: meanSquaredLength,
  wholeValue: (_, context) => meanSquaredLength(context),
};
