import type { Result } from "../result.ts";
import type { GreedyBound, JobSpec } from "../spec.ts";
import type { Search } from "./search.ts";

const KNAPSACK_RATIO = 0.35;

/** What Greedy reaches when each pick is within `accuracy` of the best. */
function greedyRatio(bound: GreedyBound, accuracy = 1): number {
  if (bound.kind === "cardinality") return 1 - Math.exp(-accuracy);
  return bound.kind === "knapsack" ? KNAPSACK_RATIO : accuracy / (bound.p + accuracy);
}

/** The fraction of the optimum that a proof promises for this job. docs/algorithms.md has the conditions. */
export function guaranteeOf(spec: JobSpec, proof: Search["proof"]): Result["guarantee"] {
  const bound = spec.greedyBound;
  if (!bound || !proof || spec.stochastic || spec.target) return undefined;
  if (!spec.traits.monotone) {
    // This proof needs f(G) ≥ α·f(G ∪ S). Under a cardinality limit that holds only with α = 1/2,
    // and under a budget it does not hold with Greedy's ratio.
    if (bound.kind === "knapsack") return undefined;
    const alpha = bound.kind === "cardinality" ? 1 / 2 : greedyRatio(bound);
    return proof === "two-rounds"
      ? { ratio: alpha / (4 + 2 * alpha), inExpectation: true }
      : undefined;
  }
  if (proof === "two-rounds") return { ratio: greedyRatio(bound) / 2, inExpectation: true };
  if (proof === "greedy") return { ratio: greedyRatio(bound), inExpectation: false };
  if (bound.kind === "knapsack") return undefined;
  return { ratio: greedyRatio(bound, 1 - spec.thresholdStep), inExpectation: false };
}
