import { type ElementList, type Metric, UsageError } from "@greedi/core";
import { encode } from "../blobs.ts";
import type { JobInput } from "../job.ts";
import { withIds } from "../plans/job.ts";
import { warningsAbout } from "../plans/remarks.ts";
import { type Plan, replay, round } from "../plans/rounds.ts";
import { scoreAll } from "../plans/scoring.ts";
import { loadPlugins } from "../plugins.ts";
import { describe } from "../prepare/describe.ts";
import { checkIndices, type LoadedJob, loadJob } from "../prepare/load.ts";
import { size } from "../prepare/sizing.ts";
import { forScoring } from "../prepare/terms.ts";
import { upload } from "../prepare/upload.ts";
import type { Evaluation } from "../result.ts";
import type { JobSpec } from "../spec.ts";
import { metricOf } from "../spec.ts";
import type { Finalist } from "../tasks/score.ts";
import type { Choice } from "../tasks/workspace.ts";
import { type EmbeddedHooks, withRunner } from "./runner.ts";

export interface Evaluations {
  objective: string;
  metric?: Metric;
  n: number;
  evaluations: (Evaluation & { feasible: boolean; warnings: string[] })[];
}

function* evaluate(spec: JobSpec, finalists: Finalist[]): Plan<Evaluations["evaluations"]> {
  const scores = yield* scoreAll(spec, finalists);
  const works = finalists.map((_, only) => ({ finalists, scores, only }));
  const evaluations: Evaluations["evaluations"] = [];
  for (const tally of yield* round("tally", "reducer", "tally", works)) {
    evaluations.push({
      ...(yield* withIds(spec, tally)),
      feasible: tally.summary.feasible,
      warnings: [...spec.warnings, ...warningsAbout(spec, tally.summary)],
    });
  }
  return evaluations;
}

/** As in a result, the initial elements are not listed. */
function checked(selection: number[], { input, initial }: LoadedJob): number[] {
  checkIndices(selection, "the selection", input);
  const seen = new Set<number>();
  const repeated = selection.find((index) => seen.size === seen.add(index).size);
  if (repeated !== undefined) throw new UsageError(`the selection names element ${repeated} twice`);
  const isInitial = new Set(initial);
  return selection.filter((index) => !isInitial.has(index));
}

/**
 * What selections are worth, and whether they meet the constraints. Options about how to search are
 * ignored.
 */
export function evaluateEmbedded(
  job: JobInput,
  selections: (number[] | ElementList)[] | ((n: number) => number[][]),
  hooks: EmbeddedHooks = {},
): Promise<Evaluations> {
  return withRunner(job, hooks, async ({ store, pool, finish }) => {
    const plugins = await loadPlugins(job.options.plugins ?? []);
    const scored = Array.isArray(selections) ? selections : [];
    const loaded = await loadJob(forScoring(job), plugins, hooks, {
      store,
      pool,
      scored,
    });
    try {
      const { count } = loaded.input;
      const all = (Array.isArray(selections) ? loaded.selections : selections(count)).map((each) =>
        checked(each, loaded),
      );
      const sizing = size(loaded, "score");
      const stored = await upload(loaded, sizing, store);
      const spec = { ...describe(loaded, sizing), ...stored };
      const finalists = all.map((_, place) => ({ blob: `selection-${place}` }));
      for (const [place, { blob }] of finalists.entries()) {
        await store.put(
          blob,
          encode({
            elements: await loaded.input.take(all[place]),
            picks: all[place],
          } satisfies Choice),
        );
      }
      await loaded.close();
      const { value } = await finish<{ value: Evaluations["evaluations"] }>(spec, (history) =>
        replay(evaluate(spec, finalists), history),
      );
      return { objective: spec.objective, metric: metricOf(spec), n: count, evaluations: value };
    } finally {
      await loaded.close();
    }
  });
}
