// f(S) = Σ_i w_i f_i(S), for positive weights.
import type { Elements } from "../elements.ts";
import type { Bounds, Oracle } from "../oracle.ts";
import type { Term } from "../settings.ts";
import type { Objective, ObjectiveContext } from "./objective.ts";

export interface WeightedObjective extends Term {
  objective: Objective;
}

interface Part {
  oracle: Oracle;
  weight: number;
}

function weightedSum(parts: Part[], of: (oracle: Oracle) => number): number {
  let total = 0;
  for (const { oracle, weight } of parts) total += weight * of(oracle);
  return total;
}

function mixBounds(parts: Part[]): Bounds | undefined {
  const all = parts.flatMap(({ oracle }) => oracle.bounds ?? []);
  if (all.length === 0) return undefined;
  return {
    batch: Math.min(...all.map(({ batch }) => batch)),
    isReady: (candidate) => all.every((bounds) => bounds.isReady(candidate)),
    prepare(candidates) {
      for (const bounds of all) bounds.prepare(candidates);
    },
    of: (candidate) =>
      weightedSum(parts, (oracle) => oracle.bounds?.of(candidate) ?? oracle.gain(candidate)),
  };
}

/**
 * The oracle of a job's objective. `share` is the part of the whole that the demand stands for: terms that do not
 * sum over it count for that much, so that the gains on all the shares add up.
 */
export function createOracle(
  terms: WeightedObjective[],
  candidates: Elements,
  context: ObjectiveContext,
  share = 1,
): Oracle {
  const { arena } = context;
  const { limit } = arena;
  let claimants = terms.filter(({ objective }) => objective.metrics).length;
  const parts = terms.map(({ objective, weight, metric }): Part => {
    // An oracle sizes its caches by what is free, so each is shown only its share of that.
    if (objective.metrics) arena.limit -= Math.floor(arena.available * (1 - 1 / claimants--));
    try {
      const oracle = objective.create(candidates, { ...context, metric });
      return { oracle, weight: objective.sumsOverRows ? weight : weight * share };
    } finally {
      arena.limit = limit;
    }
  });
  if (parts.length === 1 && parts[0].weight === 1) return parts[0].oracle;
  return {
    gain: (candidate) => weightedSum(parts, (oracle) => oracle.gain(candidate)),
    add(candidate) {
      for (const { oracle } of parts) oracle.add(candidate);
    },
    reset() {
      for (const { oracle } of parts) oracle.reset();
    },
    bounds: mixBounds(parts),
  };
}
