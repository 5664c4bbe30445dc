// f(S) = min_v max_{a∈S} s(v, a): the similarity of the row that is served worst. Its loss is the
// largest distance to the nearest pick. It is not submodular, so Greedy gives way to
// farthest-first.
import type { Elements } from "../elements.ts";
import type { CenterOracle } from "../optimizers/centers.ts";
import type { Clustering, Oracle } from "../oracle.ts";
import { similarityPerDistance } from "../settings.ts";
import { matrixDistance, type PairDistance, pairDistance } from "./distances.ts";
import { facilityLocation } from "./facility-location.ts";
import { createTerm } from "./mixture.ts";
import type { Objective, ObjectiveContext } from "./objective.ts";

/** The distance from a candidate to a demand row. Across groups it is infinite. */
function distanceToDemand(candidates: Elements, context: ObjectiveContext): PairDistance {
  const { within } = context.settings;
  const ownGroups = within && candidates.attributes[within.attribute];
  let first = 0;
  const parts = context.demand.map((part) => {
    const rows = part.load();
    first += part.count;
    const distance = pairDistance(candidates.rows, rows, context);
    return { start: first - part.count, end: first, groups: rows.groups, distance };
  });
  let part = parts[0];
  return (candidate, row) => {
    if (row < part.start || row >= part.end) part = parts.find(({ end }) => row < end) ?? part;
    const isOtherGroup = ownGroups && ownGroups[candidate] !== part.groups?.[row - part.start];
    return isOtherGroup ? Number.POSITIVE_INFINITY : part.distance(candidate, row - part.start);
  };
}

function centerOracle(nearest: Oracle, distanceTo: PairDistance, scale: number): CenterOracle {
  const clustering = nearest.clustering as Clustering;
  const save = (): (() => void) => nearest.save?.() as () => void;
  const deficit = (): number =>
    scale * clustering.distances().reduce((most, distance) => Math.max(most, distance), 0);
  return {
    gain(candidate) {
      const before = deficit();
      const restore = save();
      nearest.add(candidate);
      const after = deficit();
      restore();
      return before - after;
    },
    add: (candidate) => nearest.add(candidate),
    reset: () => nearest.reset(),
    save,
    deficit,
    clustering,
    distanceTo,
  };
}

/** It keeps each row's nearest pick just as facility location does. */
function onTopOf(nearest: Objective): Objective {
  const { wholeValue, pairs, startsAt, variants, sparse, weighsItems, takesWeights, ...shared } =
    nearest;
  return {
    ...shared,
    name: "k-center",
    isMinimax: true,
    isLinear: false,
    create(candidates, weighted) {
      const statistics = { ...weighted.statistics, itemWeights: undefined };
      const context = { ...weighted, statistics };
      // Its rows go into the arena first, since the oracle takes what is left for its caches.
      const distanceTo = nearest.isMatrix
        ? matrixDistance(candidates.rows)
        : distanceToDemand(candidates, context);
      const oracle = createTerm(nearest, candidates, context);
      return centerOracle(oracle, distanceTo, similarityPerDistance(context.metric));
    },
    ceiling: (context) =>
      nearest.ceiling?.({
        ...context,
        statistics: { ...context.statistics, itemWeights: undefined },
      }) as number,
  };
}

const { distances, jaccard } = facilityLocation.variants as Record<string, Objective>;

export const kCenter: Objective = {
  ...onTopOf(facilityLocation),
  metrics: ["euclidean", "sqeuclidean", "cosine", "haversine"],
  variants: { distances: onTopOf(distances), jaccard: onTopOf(jaccard) },
  sparse: onTopOf(facilityLocation.sparse as Objective),
};
