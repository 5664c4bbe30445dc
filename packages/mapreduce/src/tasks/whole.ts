import { addAll, positions, type Rows, sum, union } from "@greedi/core";
import type { Workspace } from "./workspace.ts";

/** The value of the whole input. An objective with no shortcut for it has to hold the input. */
export function whole(workspace: Workspace): number {
  const { spec, arena } = workspace;
  const context = workspace.context(workspace.context().everyone);
  function* eachShard(): Generator<Rows> {
    for (const part of workspace.demandOf(spec.input)) yield part.load();
  }
  const values = workspace.terms.map(({ objective, weight, metric }) =>
    arena.scoped(() => {
      if (objective.wholeValue && !spec.represent)
        return weight * objective.wholeValue(eachShard(), { ...context, metric });
      const elements = union(spec.input.sizes.map((_, shard) => workspace.part(spec.input, shard)));
      return (
        weight * sum(addAll(objective.create(elements, { ...context, metric }), positions(spec.n)))
      );
    }),
  );
  return sum(values);
}
