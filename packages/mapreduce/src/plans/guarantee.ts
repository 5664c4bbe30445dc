import type { Result } from "../result.ts";
import type { GreedyBound, JobSpec } from "../spec.ts";
import { metricOf } from "../spec.ts";
import type { Search } from "./search.ts";

const KNAPSACK_RATIO = 0.35;

/** What Greedy reaches when each pick is within `accuracy` of the best. */
function greedyRatio(bound: GreedyBound, accuracy = 1): number {
  if (bound.kind === "cardinality") return 1 - Math.exp(-accuracy);
  return bound.kind === "knapsack" ? KNAPSACK_RATIO : accuracy / (bound.p + accuracy);
}

/**
 * The fraction of the optimum that a proof promises for this job. docs/algorithms.md has the
 * conditions.
 */
export function guaranteeOf(spec: JobSpec, proof: Search["proof"]): Result["guarantee"] {
  const bound = spec.greedyBound;
  if (!bound || !proof || spec.stochastic || spec.target || spec.traits.isMinimax) return undefined;
  if (!spec.traits.monotone) {
    // This proof needs f(G) ≥ α·f(G ∪ S). Under a cardinality limit that holds only with α = 1/2,
    // and under a budget it does not hold with Greedy's ratio.
    if (bound.kind === "knapsack") return undefined;
    // Meeting a lower quota can take picks that lower the value.
    if (spec.limits.atLeast) return undefined;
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

/**
 * Farthest-first is within a factor of 2 of the least loss (Gonzalez, 1985), and within 4 in two
 * rounds (Malkomes et al., 2015). Both proofs need the triangle inequality, a limit of k alone, and
 * every row as a candidate.
 */
export function lossGuaranteeOf(spec: JobSpec, proof: Search["proof"]): Result["lossGuarantee"] {
  const { traits, greedyBound, represent, target } = spec;
  const isCovered = traits.isMinimax && traits.sumsOverRows && greedyBound?.kind === "cardinality";
  if (!isCovered || !proof || represent || target) return undefined;
  const factor = proof === "greedy" ? 2 : 4;
  // These two are the squares of distances that obey the triangle inequality.
  const metric = metricOf(spec);
  return metric === "sqeuclidean" || metric === "cosine" ? factor ** 2 : factor;
}
