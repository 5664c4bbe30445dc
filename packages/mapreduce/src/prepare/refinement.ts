// How far a job's answer is refined.

import { areLinear, isVectorMetric } from "@greedi/core";
import { hasTarget } from "../options.ts";
import type { JobSpec } from "../spec.ts";
import type { LoadedJob } from "./load.ts";
import { listsSets } from "./near-pairs.ts";
import { namedShards } from "./partition.ts";
import type { Sizing } from "./sizing.ts";
import { traitsOf } from "./terms.ts";

/** `--refine` stops when a pass no longer helps, which is nearly always long before this. */
const MOST_PASSES = 30;
/**
 * Swaps are cheap enough for the default up to this many features, or this many rows² × features.
 */
const NARROW_WIDTH = 16;
const SMALL_WORK = 1e9;
/** Each mapper of a pass of swaps may read every shard, so its cost grows with their square. */
const MOST_SHARDS_FOR_SWAPS = 256;
/** `neighbours` keeps no sample, so its swaps compare every row with every pick in one task. */
const MOST_ROWS_TIMES_PICKS = 3e8;
/** With wide rows and fewer than this for each pick, Greedy's picks are nearly all medoids. */
const ROWS_PER_PICK_WORTH_MOVING = 100;

/** Whether the objective has the near pairs that fast swaps and the tight bound need. */
export function hasPairs(loaded: LoadedJob): boolean {
  const { terms } = loaded;
  if (listsSets(loaded)) return terms.length === 1;
  return terms.length === 1 && terms[0].weight === 1 && terms[0].objective.pairs !== undefined;
}

function canSwapOnPairs(loaded: LoadedJob): boolean {
  const { job, limits, plugins } = loaded;
  const hasOwnConstraint =
    job.options.independent !== undefined || plugins.some(({ kind }) => kind === "constraint");
  return hasPairs(loaded) && areLinear(limits) && !hasOwnConstraint;
}

function areSwapsCheap(loaded: LoadedJob): boolean {
  const { input, represent, terms } = loaded;
  if ((namedShards(loaded) ?? 1) > MOST_SHARDS_FOR_SWAPS) return false;
  const work = input.count * (represent ?? input).count * input.width;
  return !traitsOf(terms).sumsOverRows || input.width <= NARROW_WIDTH || work <= SMALL_WORK;
}

export function refinement(loaded: LoadedJob, { algorithm, nearPairs }: Sizing): JobSpec["refine"] {
  const { job, terms } = loaded;
  const { refine, exact, target } = job.options;
  const { clusters, isMinimax } = traitsOf(terms);
  const [{ metric, isSparse }] = terms;
  // A cluster's mean says nothing of its worst row or of the scores, and is not sparse.
  const hasMeans = isVectorMetric(metric) && !isSparse && !isMinimax && terms.length === 1;
  const medoids = clusters && hasMeans && !job.represent;
  const canSwap = canSwapOnPairs(loaded);
  if (refine) return { medoids, passes: MOST_PASSES, swaps: canSwap ? "thorough" : undefined };
  const isNeighbours = algorithm === "neighbours";
  if (algorithm !== "randgreedi" && !isNeighbours) return undefined;
  if (refine === false || !clusters || exact || target) return undefined;
  const { input, represent, expectedPicks } = loaded;
  const isTooLarge =
    isNeighbours && (represent ?? input).count * expectedPicks > MOST_ROWS_TIMES_PICKS;
  const isQuick = canSwap && !hasTarget(job.options) && areSwapsCheap(loaded) && !isTooLarge;
  if (isQuick) return { medoids, passes: 1, swaps: "quick" };
  // A search of a sample ends with moves of its own.
  if (nearPairs?.sampledShards) return undefined;
  const isIdle =
    isNeighbours &&
    input.width > NARROW_WIDTH &&
    input.count < ROWS_PER_PICK_WORTH_MOVING * expectedPicks;
  return medoids && !isIdle ? { medoids, passes: 1 } : undefined;
}
