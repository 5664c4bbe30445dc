// How far a job's answer is refined.
import { areLinear, isVectorMetric } from "@greedi/core";
import { hasTarget } from "../options.ts";
import type { JobSpec } from "../spec.ts";
import type { LoadedJob } from "./load.ts";
import { traitsOf } from "./terms.ts";

/** `--refine` stops when a pass no longer helps, which is nearly always long before this. */
const MOST_PASSES = 30;
/** Swaps are cheap enough for the default up to this many features, or this many rows² × features. */
const NARROW_WIDTH = 16;
const SMALL_WORK = 1e9;

/** Whether the objective has the near pairs that fast swaps and the tight bound need. */
export function hasPairs({ terms }: LoadedJob): boolean {
  return terms.length === 1 && terms[0].weight === 1 && terms[0].objective.pairs !== undefined;
}

function canSwapOnPairs(loaded: LoadedJob): boolean {
  const { job, limits, plugins } = loaded;
  const hasOwnConstraint =
    job.options.independent !== undefined || plugins.some(({ kind }) => kind === "constraint");
  return hasPairs(loaded) && areLinear(limits) && !hasOwnConstraint;
}

function areSwapsCheap({ input, represent, terms }: LoadedJob): boolean {
  const work = input.count * (represent ?? input).count * input.width;
  return !traitsOf(terms).sumsOverRows || input.width <= NARROW_WIDTH || work <= SMALL_WORK;
}

export function refinement(loaded: LoadedJob): JobSpec["refine"] {
  const { job, terms } = loaded;
  const { refine, algorithm = "randgreedi", exact, target } = job.options;
  const { clusters } = traitsOf(terms);
  const medoids = clusters && isVectorMetric(terms[0].metric) && !job.represent;
  const canSwap = canSwapOnPairs(loaded);
  if (refine) return { medoids, passes: MOST_PASSES, swaps: canSwap ? "thorough" : undefined };
  if (refine === false || !clusters || algorithm !== "randgreedi" || exact || target)
    return undefined;
  const isQuick = canSwap && !hasTarget(job.options) && areSwapsCheap(loaded);
  if (isQuick) return { medoids, passes: 1, swaps: "quick" };
  return medoids ? { medoids, passes: 1 } : undefined;
}
