import { dropRedundant, take } from "@greedi/core";
import { demandFor } from "./demand.ts";
import { type Finalist, readFinalists } from "./score.ts";
import { type Choice, indicesOf, positionsOf, type Workspace } from "./workspace.ts";

export interface TrimWork {
  prefix: Finalist;
  /** The value that the picks may lose. */
  surplus: number;
}

/** Stores the picks without those that are redundant, in their order, and returns how many stay. */
export function trim(workspace: Workspace, { prefix, surplus }: TrimWork): number {
  const [choice] = readFinalists(workspace, [prefix]);
  const elements = workspace.candidates([choice.elements]);
  const problem = workspace.problem(elements, demandFor(workspace, { kind: "sample" }, elements));
  const picks = positionsOf(elements, choice.picks);
  // The costliest go first, and among equals the latest, which gained least.
  const costs = workspace.costsOf(elements);
  const order = picks.toReversed().sort((a, b) => (costs ? costs[b] - costs[a] : 0));
  const isKept = new Set(dropRedundant(problem, order, surplus));
  const kept = picks.filter((pick) => isKept.has(pick));
  workspace.write({
    elements: take(elements, kept),
    picks: indicesOf(elements, kept),
  } satisfies Choice);
  return kept.length;
}
