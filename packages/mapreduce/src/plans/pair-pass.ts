// One pass of swaps and of the tight bound, where each row is served by its nearest pick.
//
// A pass has three rounds. `caps` gives each row a cap from the best picks so far. In `pairs` the
// mappers list their candidates' pairs below the caps. `optimize` then holds all those lists, swaps
// on them, and raises the Lagrangian bound. If every candidate was listed, that bound holds for the
// whole input.
//
// Often the lists would outgrow one task, and only some candidates are listed: at first, random
// ones. Their bound proves nothing, but their multipliers give a true bound together with every
// candidate's gain, which the `price` round takes. Those gains also tell which candidates the next
// pass should list. This is column generation.
import { areLinear, sum } from "@greedi/core";
import type { JobSpec } from "../spec.ts";
import type { CapsSummary, RowChoice } from "../tasks/near-pairs.ts";
import { MULTIPLIERS_SUFFIX, type OptimizeSummary } from "../tasks/optimize.ts";
import type { Goal } from "./goal.ts";
import { type Done, type Plan, round, single } from "./rounds.ts";
import { judge, type Scored } from "./scoring.ts";
import { eachShard } from "./search.ts";

export interface Setting {
  spec: JobSpec;
  rows: RowChoice;
  /** About the most pairs to list. */
  pairs: number;
  /** The bound's steps: see `OptimizeWork`. */
  steps: number;
  visits: number;
  /** For a cover. */
  goal?: Goal;
}

export interface Pass {
  start: Scored;
  caps: Done<CapsSummary>;
  optimized: Done<OptimizeSummary>;
  /** Whether every candidate was listed. */
  isComplete: boolean;
  /** The picks that it arrived at, which may be worse than the start. */
  proposal: Scored;
}

/** The blobs of one pass that the next goes on from. */
export interface Handover {
  optimized: string;
  /** Caps that are not to be lowered. */
  caps?: string;
  /** The candidates to list first. */
  wanted?: string;
}

/** Shards are random samples, so the first few will do where only some candidates can be listed. */
function shardsToList({ input, n }: JobSpec, { room, pairsEach }: CapsSummary): number {
  const share = Math.min(1, (2 * room) / pairsEach / n);
  return Math.ceil(share * input.sizes.length);
}

/** Otherwise the swaps only guide the bound: their picks may break the constraints left out. */
function knowsEveryConstraint({ limits, constraintPlugins, asksIndependence }: JobSpec): boolean {
  return areLinear(limits) && constraintPlugins.length === 0 && !asksIndependence;
}

/** It returns nothing if not even the pairs of the start's own picks fit in memory. */
export function* runPass(setting: Setting, start: Scored, last?: Handover): Plan<Pass | undefined> {
  const { spec, rows, pairs, steps, visits, goal } = setting;
  const { blob: caps, summary } = yield* single("caps", "caps", {
    answer: start.blob,
    rows,
    pairs,
    surplus: goal?.surplus(start.summary),
    earlier: last?.caps,
  });
  if (!summary) return undefined;

  const wanted = last?.wanted;
  const sizes = spec.input.sizes.slice(0, wanted ? spec.shards : shardsToList(spec, summary));
  const roomEach = summary.room / sum(sizes);
  const works = sizes.flatMap((size, shard) =>
    size > 0 ? [{ shard, caps, wanted, room: Math.floor(roomEach * size) }] : [],
  );
  const listed = yield* round("pairs", "mapper", "list", works);
  const optimized = yield* single("optimize", "optimize", {
    caps,
    lists: listed.map(({ blob }) => blob),
    steps,
    visits,
    earlier: last?.optimized,
  });
  return {
    start,
    caps: { blob: caps, summary },
    optimized,
    isComplete: sum(sizes) === spec.n && listed.every(({ summary: isAll }) => isAll),
    proposal:
      optimized.summary.isChanged && knowsEveryConstraint(spec)
        ? yield* judge(spec, [{ blob: optimized.blob }], { forMedoids: spec.refine?.medoids })
        : start,
  };
}

/** The bound that a pass's multipliers give on every candidate, and which ones to list next. */
export function* price({ spec, rows }: Setting, { caps, optimized }: Pass): Plan<Done<number>> {
  const work = { rows, multipliers: optimized.blob + MULTIPLIERS_SUFFIX };
  const works = eachShard(spec, work).filter(({ shard }) => spec.input.sizes[shard] > 0);
  const gains = (yield* round("price", "mapper", "gains", works)).map(({ blob }) => blob);
  return yield* single("bound", "relax", { caps: caps.blob, optimized: optimized.blob, gains });
}
