import type { Elements, Problem } from "@greedi/core";
import { type DemandChoice, demandFor } from "./demand.ts";
import { type Choice, positionsOf, type Scope, type Workspace } from "./workspace.ts";

/** Where a task's candidates come from, and what they are scored on. */
export interface Sources extends Scope {
  shard?: number;
  /** Blobs of other tasks' choices. */
  pools?: string[];
  /** One more such blob, whose picks the task starts from. */
  from?: string;
  demand: DemandChoice;
}

interface LoadedProblem {
  elements: Elements;
  problem: Problem;
  /** The positions of the picks to start from. */
  start: number[];
  /** The elements of the shard, and the blobs. */
  own?: Elements;
  given: Choice[];
}

export function loadProblem(workspace: Workspace, sources: Sources): LoadedProblem {
  const { shard: number, pools = [], from, demand } = sources;
  const shard =
    number === undefined
      ? undefined
      : { number, elements: workspace.part(workspace.spec.input, number) };
  const given = workspace.readAll<Choice>(from ? [from, ...pools] : pools);
  const elements = workspace.candidates(
    (shard ? [shard, ...given] : given).map((source) => source.elements),
  );
  return {
    elements,
    problem: workspace.problem(elements, demandFor(workspace, demand, elements, shard), sources),
    start: from ? positionsOf(elements, given[0].picks) : [],
    own: shard?.elements,
    given,
  };
}
