import type { DemandState } from "@greedi/kernels";
import type { Elements } from "../elements.ts";
import { DemandOracle, type RowRule } from "../geometry/demand-oracle.ts";
import { PairDistances } from "../geometry/pair-distances.ts";
import type { Space } from "../geometry/space.ts";
import type { Clustering, Clusters, Oracle } from "../oracle.ts";
import type { PairSource } from "../serving/pair-source.ts";
import { VectorPairs } from "../serving/vector-pairs.ts";
import { sumClusters } from "./clusters.ts";
import { withinOwnGroups } from "./grouped-pairs.ts";
import type { ObjectiveContext } from "./objective.ts";

/** Each row's cutoff is its distance to the nearest pick, and its owner is that pick. */
class NearestPicks implements Clustering {
  readonly #pairs: PairDistances;
  readonly #state: DemandState;

  constructor(pairs: PairDistances, state: DemandState) {
    this.#pairs = pairs;
    this.#state = state;
  }

  clusters(first: number, count: number): Clusters {
    const { weightUnit } = this.#pairs;
    const rowWeights = this.#pairs.byRow(this.#pairs.weights, Float64Array);
    const owners = this.#pairs.byRow(this.#state.owner, Int32Array);
    const weights = rowWeights.map((weight) => weightUnit * weight);
    return sumClusters(owners, this.distances(), weights, first, count);
  }

  distances(): Float64Array {
    return this.#pairs.byRow(this.#state.cutoff, Float64Array);
  }
}

/**
 * The mean rise in each row's similarity to its nearest pick. A row starts at the distance that
 * `cutoffs` gives, or else at the space's `maxDistance`.
 */
export function nearestOracle(
  space: Space,
  { rows }: Elements,
  context: ObjectiveContext,
  cutoffs?: RowRule["cutoffs"],
): Oracle {
  const pairs = new PairDistances(space, rows, context.demand);
  const scale = space.similarityPerDistance / context.statistics.represented;
  const oracle = new DemandOracle(pairs, { scale, cutoffs });
  const clustering = new NearestPicks(pairs, oracle.state);
  const deficit = (): number => scale * clustering.clusters(0, 0).distance;
  return Object.assign(oracle, { clustering, deficit });
}

/** The pairs of the objective that `nearestOracle` stands for. */
export function nearestPairs(
  space: Space,
  candidates: Elements,
  context: ObjectiveContext,
  cutoffs?: RowRule["cutoffs"],
): PairSource {
  const scale = space.similarityPerDistance / context.statistics.represented;
  const pairs = new VectorPairs(space, candidates, context.demand, scale, cutoffs);
  return withinOwnGroups(pairs, candidates, context);
}
