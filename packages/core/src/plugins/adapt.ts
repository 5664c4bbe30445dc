import type { NewConstraint } from "../constraints/constraint.ts";
import type { Elements } from "../elements.ts";
import { TaskError } from "../errors.ts";
import { Space } from "../geometry/space.ts";
import type { Objective, ObjectiveContext } from "../objectives/objective.ts";
import { type SparseRows, sliceRows, toSets } from "../rows.ts";
import type { ConstraintPlugin, ObjectivePlugin, Plugin, PluginElements } from "./plugin.ts";

/** Why a module's export is not a plugin, if it is not. */
export function pluginFault(exported: unknown): string | undefined {
  const plugin = exported as Partial<Plugin> | undefined;
  if (plugin?.kind !== "objective" && plugin?.kind !== "constraint") {
    return "its default export must come from defineObjective or defineConstraint";
  }
  if (typeof plugin.name !== "string" || plugin.name === "") return "it needs a name";
  if (typeof plugin.create !== "function") return "it needs a create function";
  if (plugin.kind === "objective" && typeof plugin.monotone !== "boolean")
    return "monotone must be true or false";
  if (plugin.kind === "constraint" && plugin.p !== undefined && !(plugin.p >= 1))
    return "p must be at least 1";
  const types = Object.values(plugin.columns ?? {});
  if (types.some((type) => type !== "label" && type !== "number"))
    return 'each column must be "label" or "number"';
  return undefined;
}

function viewOf(
  { index, rows, attributes }: Elements,
  { arena, settings, statistics, columns }: ObjectiveContext,
): PluginElements {
  const space = new Space(arena, "sqeuclidean", settings.normalize, statistics);
  let sets: SparseRows | undefined;
  return {
    count: rows.count,
    index: (position) => index[position],
    vector: (position) =>
      arena.scoped(() => {
        const point = arena.point(space.width);
        space.load(sliceRows(rows, position, position + 1)).decode(0, point);
        return point.slice();
      }),
    items(position) {
      sets ??= toSets(rows);
      return sets.items.subarray(sets.offsets[position], sets.offsets[position + 1]);
    },
    attribute(column, position) {
      const values = attributes[columns.indexOf(column)];
      if (!values)
        throw new TaskError(`a plugin read column "${column}" without listing it in its columns`);
      return values[position];
    },
  };
}

export function adaptObjective(plugin: ObjectivePlugin): Objective {
  return {
    name: plugin.name,
    monotone: plugin.monotone,
    create(candidates, context) {
      const view = viewOf(candidates, context);
      let state: ReturnType<ObjectivePlugin["create"]> | undefined;
      const current = (): NonNullable<typeof state> => {
        state ??= plugin.create(view);
        return state;
      };
      return {
        gain(candidate) {
          const gain = current().gain(candidate);
          if (Number.isFinite(gain)) return gain;
          throw new TaskError(
            `plugin "${plugin.name}" gave a gain of ${gain} for element ${view.index(candidate)}`,
          );
        },
        add: (candidate) => current().add(candidate),
        reset() {
          state = undefined;
        },
      };
    },
  };
}

export function adaptConstraint(
  plugin: ConstraintPlugin,
  candidates: Elements,
  context: ObjectiveContext,
): NewConstraint {
  const view = viewOf(candidates, context);
  return () => plugin.create(view);
}
