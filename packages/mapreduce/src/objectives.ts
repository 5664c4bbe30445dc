import {
  adaptObjective,
  type JobSize,
  OBJECTIVES,
  type Objective,
  type ParameterValues,
  parametersOf,
  type Statistics,
  scores,
  signedScores,
  type Term,
  UsageError,
  type WeightedObjective,
  withDefaults,
} from "@greedi/core";
import type { Plugins } from "./plugins.ts";

export function objectiveNamed(name: string, plugins: Plugins): Objective {
  const custom = [...plugins.values()]
    .filter((plugin) => plugin.kind === "objective")
    .map(adaptObjective);
  const known = [...OBJECTIVES, ...custom];
  const objective = [...known, scores, signedScores].find((candidate) => candidate.name === name);
  if (objective) return objective;
  throw new UsageError(
    `unknown objective "${name}": choose from ${known.map((each) => each.name).join(", ")}`,
  );
}

export function withObjectives(terms: Term[], plugins: Plugins): WeightedObjective[] {
  return terms.map((term) => {
    const objective = objectiveNamed(term.name, plugins);
    return {
      ...term,
      objective:
        (term.metric && objective.variants?.[term.metric]) ||
        (term.isSparse && objective.sparse) ||
        objective,
    };
  });
}

/** The terms' parameters, with the defaults that are known: all of them, given the statistics. */
export function parameterValues(
  terms: WeightedObjective[],
  given: ParameterValues,
  size: JobSize,
  statistics?: Statistics,
): ParameterValues {
  const table = parametersOf(terms.map(({ objective }) => objective));
  return withDefaults(table, given, size, statistics);
}
