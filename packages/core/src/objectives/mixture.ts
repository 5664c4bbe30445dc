// f(S) = Σ_i w_i f_i(S), for positive weights.

import type { Arena } from "@greedi/kernels";
import type { Elements } from "../elements.ts";
import type { Bounds, Oracle } from "../oracle.ts";
import type { Term } from "../settings.ts";
import type { Objective, ObjectiveContext } from "./objective.ts";
import { withinGroups } from "./within.ts";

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

/** The first part's clusters, if it has any, are the mixture's. */
function mix(parts: Part[]): Oracle {
  const withDeficit = parts.filter(({ oracle }) => oracle.deficit);
  const withoutDeficit = parts.filter(({ oracle }) => !oracle.deficit);
  /** What the parts without a deficit are worth. It lowers the mixture's. */
  let plainValue = 0;
  const mixture: Oracle = {
    gain: (candidate) => weightedSum(parts, (oracle) => oracle.gain(candidate)),
    add(candidate) {
      if (mixture.deficit)
        plainValue += weightedSum(withoutDeficit, (each) => each.gain(candidate));
      for (const { oracle } of parts) oracle.add(candidate);
    },
    reset() {
      plainValue = 0;
      for (const { oracle } of parts) oracle.reset();
    },
    bounds: mixBounds(parts),
    clustering: parts[0].oracle.clustering,
  };
  if (withDeficit.length > 0) {
    mixture.deficit = () => weightedSum(withDeficit, (each) => each.deficit?.() ?? 0) - plainValue;
  }
  if (parts.every(({ oracle }) => oracle.save)) {
    mixture.save = () => {
      const savedValue = plainValue;
      const restores = parts.map(({ oracle }) => oracle.save?.());
      return () => {
        plainValue = savedValue;
        for (const restore of restores) restore?.();
      };
    };
  }
  return mixture;
}

/** An oracle sizes its caches by what is free, so this shows it only a share of that. */
export function withShareOfMemory<T>(arena: Arena, share: number, create: () => T): T {
  const { limit } = arena;
  arena.limit -= Math.floor(arena.available * (1 - share));
  try {
    return create();
  } finally {
    arena.limit = limit;
  }
}

/** One objective's oracle, in which a pick serves only its own group if the job has groups. */
export function createTerm(
  objective: Objective,
  candidates: Elements,
  context: ObjectiveContext,
): Oracle {
  const { within } = context.settings;
  if (!within || !objective.takesGroups) return objective.create(candidates, context);
  return withinGroups(candidates, within.attribute, context.demand, (own, demand, share) =>
    withShareOfMemory(context.arena, share, () => objective.create(own, { ...context, demand })),
  );
}

/**
 * The oracle of a job's objective. `share` is the part of the whole that the demand stands for:
 * terms that do not sum over it count for that much, so that the gains on all the shares add up.
 */
export function createOracle(
  terms: WeightedObjective[],
  candidates: Elements,
  context: ObjectiveContext,
  share = 1,
): Oracle {
  const parts = terms.map(({ objective, weight, metric }, place): Part => {
    const stillToFit = terms.slice(place).filter((term) => term.objective.metrics).length;
    const oracle = withShareOfMemory(context.arena, objective.metrics ? 1 / stillToFit : 1, () =>
      // The worst row is not a sum over groups, so a minimax objective sees to them itself.
      objective.isMinimax
        ? objective.create(candidates, { ...context, metric })
        : createTerm(objective, candidates, { ...context, metric }),
    );
    return { oracle, weight: objective.sumsOverRows ? weight : weight * share };
  });
  return parts.length === 1 && parts[0].weight === 1 ? parts[0].oracle : mix(parts);
}
