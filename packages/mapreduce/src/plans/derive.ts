import type { Result } from "../result.ts";
import { type JobSpec, metricOf } from "../spec.ts";
import { sortBoth } from "./cells.ts";
import { findSets } from "./radius.ts";
import { type Plan, single } from "./rounds.ts";
import { under } from "./under.ts";

/** A result, but for how its rounds went. */
export type Outcome = Omit<Result, "rounds" | "bytesShuffled" | "kernel">;

function unreachedWarnings({ traits, settings }: JobSpec, count: number): string[] {
  if (count === 0) return [];
  const served = traits.sumsOverRows ? "row" : "column";
  const subject = count === 1 ? `1 ${served} is` : `${count} ${served}s are`;
  return [
    `${subject} further than ${settings.parameters.radius} from every element, and so cannot be ` +
      "covered: --assignments lists what the picks leave out, and a larger --radius would help",
  ];
}

/** Runs a job's plan, after the rounds that derive its data if it has any. */
export function* onDerivedData(
  spec: JobSpec,
  job: (spec: JobSpec) => Plan<Outcome>,
): Plan<Outcome> {
  const { nearPairs, settings } = spec;
  // Cells of a sample are of no use for scoring, so only the search has them.
  if (!nearPairs || nearPairs.sampledShards) return yield* job(spec);
  const cells = nearPairs.usesCells ? yield* sortBoth(spec) : undefined;
  if (!nearPairs.listsSets) return yield* under(spec, { cells }, job);
  const sets = yield* under(spec, { cells }, findSets);
  const outcome = yield* under(spec, { sets }, job);
  const picks = outcome.selected.map(({ index }) => index);
  const { summary: fingerprint } = yield* single("fingerprint", "fingerprintPicks", { picks });
  // The job ran as coverage, but the question was the user's.
  return {
    ...outcome,
    metric: metricOf(spec),
    normalize: settings.normalize,
    algorithm: spec.algorithm,
    fingerprint,
    parameters: { ...outcome.parameters, radius: settings.parameters.radius as number },
    warnings: [...outcome.warnings, ...unreachedWarnings(spec, sets.unreached)],
  };
}
