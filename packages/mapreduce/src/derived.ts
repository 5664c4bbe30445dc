// Some jobs begin with rounds that store their data in another form. The later rounds are ordinary
// ones, which run under a spec that names that form. Each of their tasks carries what was derived,
// so that it can make the same change to the job's spec as its plan did.
import { coverage } from "@greedi/core";
import type { Capacity, CellLayout, JobSpec, StoredParts } from "./spec.ts";

/** Each element as the set of the rows within the radius of it. */
export interface DerivedSets {
  input: StoredParts;
  /** The task that stored the sets' statistics and the initial elements. */
  describedBy: string;
  capacity: Capacity;
  /** The number of rows that are in no element's set. */
  unreached: number;
}

export interface Derived {
  cells?: CellLayout;
  sets?: DerivedSets;
}

function asCoverage(spec: JobSpec, { input, describedBy, capacity }: DerivedSets): JobSpec {
  const [, ...additions] = spec.settings.terms;
  const terms = [{ name: coverage.name, weight: 1 }, ...additions];
  return {
    ...spec,
    settings: { ...spec.settings, terms, normalize: "none" },
    traits: {
      monotone: spec.traits.monotone,
      sumsOverRows: false,
      clusters: false,
      hasLoss: false,
    },
    // The sets are the near pairs, so whatever is left to do is the default algorithm's.
    algorithm: spec.algorithm === "neighbours" ? "randgreedi" : spec.algorithm,
    shards: input.sizes.length,
    capacity,
    input,
    represent: undefined,
    sample: undefined,
    describedBy,
  };
}

export function specWith(spec: JobSpec, { cells, sets }: Derived = {}): JobSpec {
  return sets ? asCoverage(spec, sets) : { ...spec, cells };
}
