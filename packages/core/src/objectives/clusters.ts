import { ExactSum } from "@greedi/kernels";
import type { Clusters } from "../oracle.ts";

/**
 * Sums up the clusters of `count` picks, from the pick numbered `first` on. `owners` holds the
 * number of each row's nearest pick, and is changed to count from `first`.
 */
export function sumClusters(
  owners: Int32Array,
  distances: Float64Array,
  rowWeights: Float64Array | undefined,
  first: number,
  count: number,
): Clusters {
  const sizes = new Float64Array(count);
  const weights = new Float64Array(count);
  const total = new ExactSum();
  let largest = 0;
  for (let row = 0; row < owners.length; row++) {
    const weight = rowWeights ? rowWeights[row] : 1;
    total.add(weight * distances[row]);
    if (weight > 0 && distances[row] > largest) largest = distances[row];
    const owner = count > 0 ? owners[row] - first : -1;
    owners[row] = owner;
    if (owner < 0) continue;
    sizes[owner]++;
    weights[owner] += weight;
  }
  return { owners, sizes, weights, distance: total.value, largest };
}
