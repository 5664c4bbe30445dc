import type { DemandState } from "@greedi/kernels";
import type { Elements } from "../elements.ts";
import { DemandOracle, type RowRule } from "../geometry/demand-oracle.ts";
import { PairDistances } from "../geometry/pair-distances.ts";
import type { Space } from "../geometry/space.ts";
import type { Clustering, Clusters, Oracle } from "../oracle.ts";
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
    const distances = this.distances();
    const sizes = new Float64Array(count);
    const weights = new Float64Array(count);
    let distance = 0;
    let largest = 0;
    for (let row = 0; row < owners.length; row++) {
      const weight = weightUnit * rowWeights[row];
      distance += weight * distances[row];
      if (weight > 0 && distances[row] > largest) largest = distances[row];
      const owner = count > 0 ? owners[row] - first : -1;
      owners[row] = owner;
      if (owner < 0) continue;
      sizes[owner]++;
      weights[owner] += weight;
    }
    return { owners, sizes, weights, distance, largest };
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
  return Object.assign(oracle, { clustering: new NearestPicks(pairs, oracle.state) });
}
