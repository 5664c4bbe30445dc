// Swaps and the tight bound, for objectives in which each row is served by its nearest pick.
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
import { type Goal, isPreferred, priceOf, reaches } from "./goal.ts";
import { gainOver, type Proof } from "./proof.ts";
import { type Done, type Plan, round, single } from "./rounds.ts";
import { judge, type Scored } from "./scoring.ts";
import { eachShard } from "./search.ts";

/** The most pairs that a pass lists, and about how many the bound's steps visit. */
const EFFORTS = {
  quick: { pairs: 1e6, effort: 0 },
  refine: { pairs: 6e6, effort: 1e8 },
  certify: { pairs: 6e6, effort: 3e8 },
};
const MOST_PASSES = 8;
/** Complete lists are made again only if their caps hid more than this share of the loss. */
const MOST_HIDDEN = 0.003;
/** Other passes end at a gap of this share of the objective, or when one closes too little of it. */
const SMALL_GAP = 0.002;
const LEAST_PROGRESS = 0.2;

export interface Tightened {
  answer: Scored;
  /** Whether every candidate had its chance on every row. */
  isExhaustive: boolean;
  proof?: Proof;
}

interface Pass {
  caps: Done<CapsSummary>;
  optimized: Done<OptimizeSummary>;
  isComplete: boolean;
  /** The `relax` task that followed it, if one did. */
  wanted?: string;
  proposal: Scored;
}

interface Setting {
  spec: JobSpec;
  rows: RowChoice;
  pairs: number;
  effort: number;
  /** For a cover. */
  goal?: Goal;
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

function* runPass(setting: Setting, answer: Scored, last?: Pass): Plan<Pass | undefined> {
  const { spec, rows, pairs, effort, goal } = setting;
  const { blob: caps, summary } = yield* single("caps", "caps", {
    answer: answer.blob,
    rows,
    pairs,
    surplus: goal?.surplus(answer.summary),
    earlier: last?.isComplete ? last.caps.blob : undefined,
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
    effort,
    earlier: last?.optimized.blob,
  });
  return {
    caps: { blob: caps, summary },
    optimized,
    isComplete: sum(sizes) === spec.n && listed.every(({ summary: isAll }) => isAll),
    proposal:
      optimized.summary.isChanged && knowsEveryConstraint(spec)
        ? yield* judge(spec, [{ blob: optimized.blob }], spec.refine?.medoids)
        : answer,
  };
}

function* price({ spec, rows }: Setting, { caps, optimized }: Pass): Plan<Done<number>> {
  const work = { rows, multipliers: optimized.blob + MULTIPLIERS_SUFFIX };
  const works = eachShard(spec, work).filter(({ shard }) => spec.input.sizes[shard] > 0);
  const gains = (yield* round("price", "mapper", "gains", works)).map(({ blob }) => blob);
  return yield* single("bound", "relax", { caps: caps.blob, optimized: optimized.blob, gains });
}

/** The caps let a proposal look better than it is, so its score on the whole input decides. */
function better({ goal }: Setting, proposal: Scored, answer: Scored): Scored {
  if (!proposal.summary.feasible) return answer;
  const isBetter = goal
    ? isPreferred(goal, proposal, answer)
    : !answer.summary.feasible || gainOver(proposal.summary, answer.summary) > 0;
  return isBetter ? proposal : answer;
}

/** Whether the caps of a complete pass misled it. `before` is the answer that they came from. */
function wasMisled(
  { goal }: Setting,
  { caps, optimized, proposal }: Pass,
  before: Scored,
): boolean {
  if (proposal === before) return false;
  if (goal) return !reaches(goal, proposal);
  const loss = caps.summary.loss - gainOver(proposal.summary, before.summary);
  const hidden = loss - (optimized.summary.objective ?? loss);
  return hidden > MOST_HIDDEN * loss || loss < caps.summary.loss / 2;
}

/** One pass of swaps alone, among as many random candidates as a little time allows. */
export function* swapQuickly(spec: JobSpec, start: Scored): Plan<Tightened | undefined> {
  const setting: Setting = { spec, rows: "sample", ...EFFORTS.quick };
  const pass = yield* runPass(setting, start);
  if (!pass) return undefined;
  return { answer: better(setting, pass.proposal, start), isExhaustive: false };
}

/**
 * Passes until they stall. With a goal, which the start must reach, it works on the picks' cost in
 * place of their loss. It returns nothing if not even the picks' own pairs fit in memory.
 */
export function* tighten(spec: JobSpec, start: Scored, goal?: Goal): Plan<Tightened | undefined> {
  const rows = spec.sample && !spec.tightBound && !goal ? "sample" : "all";
  const setting: Setting = { spec, rows, goal, ...EFFORTS[spec.tightBound ? "certify" : "refine"] };
  let tightened: Tightened | undefined;
  let last: Pass | undefined;
  let bound = 0;
  let gap = Number.POSITIVE_INFINITY;
  for (let passes = 0; passes < MOST_PASSES; passes++) {
    const before = tightened?.answer ?? start;
    const pass: Pass | undefined = yield* runPass(setting, before, last);
    if (!pass) break;
    const answer = better(setting, pass.proposal, before);
    const listedBound = pass.optimized.summary.bound;
    if (listedBound === undefined) return tightened ?? { answer, isExhaustive: false };
    const priced = pass.isComplete ? undefined : yield* price(setting, pass);
    last = { ...pass, wanted: priced?.blob };
    bound = Math.max(bound, priced?.summary ?? listedBound);

    const { loss } = pass.caps.summary;
    const proof = goal ? { leastPrice: bound } : { tally: before.summary, slack: loss - bound };
    const isExhaustive = rows === "all" && pass.isComplete;
    tightened = { answer, isExhaustive, proof: rows === "all" ? proof : undefined };
    const objective = goal ? priceOf(answer) : loss - gainOver(answer.summary, before.summary);
    const earlierGap = gap;
    gap = objective - bound;
    const isStalled = pass.isComplete
      ? !wasMisled(setting, pass, before) || (passes > 0 && gap >= earlierGap)
      : gap > (1 - LEAST_PROGRESS) * earlierGap || gap <= SMALL_GAP * objective;
    if (isStalled) break;
  }
  return tightened;
}
