// Opens what earlier releases stored. A job of an earlier version keeps its spec and its input
// blobs, and starts again from its first round, so outcomes and task outputs need no migration.
// Whoever changes `JobSpec` or `Result` extends the functions here.
import { similarityPerDistance, sum } from "@greedi/core";
import type { Result } from "./result.ts";
import { JOB_FORMAT_VERSION, type JobSpec, type Traits } from "./spec.ts";

type TraitsV1 = Omit<Traits, "sumsOverRows"> & { sumsOverAudience: boolean };
/** Version 1 stored every objective's parameters, beside the terms. */
type SettingsV1 = Omit<JobSpec["settings"], "parameters">;
type SpecV1 = Omit<JobSpec, "traits" | "settings" | "size" | "warnings" | "target"> & {
  traits: TraitsV1;
  settings: SettingsV1;
  target?: number;
};

/** Swaps are cheap up to this many rows × stored bytes. Version 1 did not record the rows' width. */
const SMALL_JOB = 1e9;

/** The swaps and the bound on near pairs, which came after version 1, for the jobs with clusters. */
function localSearchOf(spec: SpecV1, rows: number): Pick<JobSpec, "refine" | "tightBound"> {
  const { refine, traits, constraintPlugins, certify, input } = spec;
  if (!traits.clusters || constraintPlugins.length > 0) return { refine };
  const byDefault = rows * input.bytes <= SMALL_JOB ? "quick" : undefined;
  return {
    refine: refine && { ...refine, swaps: refine.passes > 1 ? "thorough" : byDefault },
    tightBound: certify,
  };
}

function specFromV1(spec: SpecV1): JobSpec {
  const { sumsOverAudience, ...traits } = spec.traits;
  const { terms, normalize, ...parameters } = spec.settings;
  const rows = sum((spec.represent ?? spec.input).sizes);
  return {
    ...spec,
    ...localSearchOf(spec, rows),
    formatVersion: JOB_FORMAT_VERSION,
    traits: {
      ...traits,
      sumsOverRows: sumsOverAudience,
      valuePerLoss: traits.hasLoss ? similarityPerDistance(terms[0].metric) : undefined,
    },
    target: spec.target === undefined ? undefined : { fraction: spec.target },
    settings: { terms, normalize, parameters },
    size: { rows, picks: spec.limits.k ?? spec.expectedPicks },
    warnings: [],
  };
}

/** A stored spec of this version or an earlier one, in today's form. */
export function upgradeSpec(stored: { formatVersion: number }): JobSpec {
  return stored.formatVersion === 1 ? specFromV1(stored as SpecV1) : (stored as JobSpec);
}

/** The result of a job that was stored in format `version`, in today's form. */
export function upgradeResult(stored: object, version: number): Result {
  return (version === 1 ? { ...stored, warnings: [] } : stored) as Result;
}
