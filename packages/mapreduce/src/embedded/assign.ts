import {
  addAll,
  type Clustering,
  createOracle,
  type Demand,
  objectivesThat,
  UsageError,
} from "@greedi/core";
import { Arena } from "@greedi/kernels";
import type { JobHooks, JobInput } from "../job.ts";
import { parameterValues } from "../objectives.ts";
import { loadPlugins } from "../plugins.ts";
import { anyOf } from "../prepare/conflicts.ts";
import { checkIndices, loadJob } from "../prepare/load.ts";
import { measure } from "../prepare/measure.ts";
import { forScoring, traitsOf } from "../prepare/terms.ts";
import { demandRowsOf } from "../spec.ts";
import { positionsOf } from "../tasks/workspace.ts";

/** Keeps the distances of one batch from growing with the number of picks. */
const ARENA_BYTES_FOR_DISTANCES = 2 ** 28;

/** Consecutive rows, from the one numbered `start`. */
export interface Assignments {
  start: number;
  /** The index of a pick or an initial element. It is -1 for a row that none of them serves. */
  nearest: Int32Array;
  distance: Float64Array;
  ids?: string[];
}

/** The refusal of assignments for an objective that makes no clusters. */
export function cannotAssign(): UsageError {
  const clustering = anyOf(objectivesThat(({ clusters, assigns }) => clusters || assigns));
  return new UsageError(`--assignments needs --objective ${clustering}, on distances`);
}

/** Each represented row's nearest pick, in order. */
export async function* assignRows(
  job: JobInput,
  picks: number[],
  hooks: JobHooks = {},
): AsyncGenerator<Assignments> {
  const loaded = await loadJob(
    forScoring(job),
    await loadPlugins(job.options.plugins ?? []),
    hooks,
  );
  try {
    const { input, represent, terms, settings } = loaded;
    if (!traitsOf(terms).clusters && !(terms.length === 1 && terms[0].objective.assigns))
      throw cannotAssign();
    checkIndices(picks, "the selection", input);
    const chosen = [...loaded.initial, ...picks];
    const statistics = await measure(loaded);
    const candidates = await input.take(chosen);
    const arena = new Arena();
    arena.limit = ARENA_BYTES_FOR_DISTANCES + 16 * statistics.width * chosen.length;

    const assign = (demand: Demand): Pick<Assignments, "nearest" | "distance"> =>
      arena.scoped(() => {
        const oracle = createOracle(terms.slice(0, 1), candidates, {
          arena,
          settings,
          statistics,
          parameters: parameterValues(terms, settings.parameters, loaded.size, statistics),
          columns: [],
          demand,
          everyone: [],
        });
        addAll(oracle, positionsOf(candidates, chosen));
        const clustering = oracle.clustering as Clustering;
        const { owners } = clustering.clusters(0, chosen.length);
        return {
          nearest: owners.map((owner) => chosen[owner] ?? -1),
          distance: clustering.distances(),
        };
      });

    if (!traitsOf(terms).sumsOverRows) {
      // What a matrix serves are its columns.
      const { itemName } = job.dataset;
      const ids =
        itemName && Array.from({ length: statistics.width }, (_, column) => itemName(column));
      yield { start: 0, ...assign([]), ids };
      return;
    }
    for await (const { elements, ids } of (represent ?? input).stream("assign")) {
      const rows = demandRowsOf(elements, settings);
      const demand = [{ count: rows.count, weight: 1, load: () => rows }];
      yield { start: elements.index[0], ...assign(demand), ids };
    }
  } finally {
    await loaded.close();
  }
}
