import { addAll, createOracle, positions, sum, union, type WeightedRows } from "@greedi/core";
import type { Workspace } from "./workspace.ts";

/** A product or a difference of exact numbers may be off by this share. */
export const LAST_DIGITS = 4 * Number.EPSILON;

/** What a target is measured against. */
export interface Whole {
  /** No selection is worth more, if the objective says so. */
  ceiling?: number;
  /** The value of the whole input, and its deficit if the ceiling less that is the value. */
  value?: number;
  deficit?: number;
}

/** An objective with no shortcut for the whole input's value has to hold the input. */
function holdAll(workspace: Workspace): Whole {
  const { spec, terms } = workspace;
  const elements = union(spec.input.sizes.map((_, shard) => workspace.part(spec.input, shard)));
  const oracle = createOracle(terms, elements, workspace.context(workspace.context().everyone));
  return { value: sum(addAll(oracle, positions(spec.n))), deficit: oracle.deficit?.() };
}

function streamAll(workspace: Workspace, ceiling = 0): Whole {
  const context = workspace.context(workspace.context().everyone);
  function* eachShard(): Generator<WeightedRows> {
    for (const part of workspace.demandOf(workspace.spec.input)) yield part.load();
  }
  const values = workspace.terms.map(({ objective, weight, metric }) =>
    workspace.arena.scoped(
      () => weight * (objective.wholeValue?.(eachShard(), { ...context, metric }) ?? 0),
    ),
  );
  const value = sum(values);
  return { value, deficit: value === ceiling ? 0 : ceiling * (1 + LAST_DIGITS) - value };
}

export function whole(workspace: Workspace, { needsValue }: { needsValue: boolean }): Whole {
  const { spec, terms } = workspace;
  const ceiling = workspace.ceiling();
  if (!needsValue) return { ceiling };
  const canStream = !spec.represent && terms.every(({ objective }) => objective.wholeValue);
  const { value, deficit } = canStream ? streamAll(workspace, ceiling) : holdAll(workspace);
  const isCeilingLessDeficit = spec.traits.clusters && terms.length === 1;
  return { ceiling, value, deficit: isCeilingLessDeficit ? deficit : undefined };
}
