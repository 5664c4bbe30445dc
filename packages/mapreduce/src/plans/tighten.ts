// Repeats the passes of pair-pass.ts until they stall, and keeps the best picks and the best bound.
import type { JobSpec } from "../spec.ts";
import { type Goal, isPreferred, priceOf, reaches } from "./goal.ts";
import { type Handover, type Pass, price, runPass, type Setting } from "./pair-pass.ts";
import { gainOver, type Proof } from "./proof.ts";
import type { Plan } from "./rounds.ts";
import type { Scored } from "./scoring.ts";

const EFFORTS = {
  quick: { pairs: 1e6, steps: 0, visits: 0 },
  refine: { pairs: 6e6, steps: 40, visits: 1e8 },
  certify: { pairs: 6e6, steps: 100, visits: 3e8 },
};
const MOST_PASSES = 6;
/** A pass was misled if its caps hid more than this share of its proposal's loss. */
const MOST_HIDDEN = 0.003;
/**
 * Where candidates are left out, passes go on while each closes this share of the gap between the
 * picks and the bound, and those candidates account for this share of it.
 */
const LEAST_PROGRESS = 0.05;
const LEAST_UNLISTED = 1 / 3;

export interface Tightened {
  answer: Scored;
  /** Whether every candidate had its chance on every row. */
  isExhaustive: boolean;
  proof?: Proof;
}

/** The caps let a proposal look better than it is, so its score on the whole input decides. */
function better({ goal }: Setting, proposal: Scored, answer: Scored): Scored {
  if (!proposal.summary.feasible) return answer;
  const isBetter = goal
    ? isPreferred(goal, proposal, answer)
    : !answer.summary.feasible || gainOver(proposal.summary, answer.summary) > 0;
  return isBetter ? proposal : answer;
}

/** The loss of a selection in the value's units, from that of the pass's start. */
function lossOf({ start, caps }: Pass, { summary }: Scored): number {
  return caps.summary.loss - gainOver(summary, start.summary);
}

/** Whether the pass would have gone otherwise with caps from its own proposal. */
function wasMisled({ goal }: Setting, pass: Pass): boolean {
  const { start, proposal, optimized } = pass;
  if (proposal === start || !proposal.summary.feasible) return false;
  if (goal) return !reaches(goal, proposal);
  const loss = lossOf(pass, proposal);
  const hidden = loss - (optimized.summary.objective ?? loss);
  // A start that missed a far outlier has a loss so large that the bound rounds away beside it.
  return hidden > MOST_HIDDEN * loss || loss < lossOf(pass, start) / 2;
}

/** One pass of swaps alone, among as many random candidates as a little time allows. */
export function* swapQuickly(spec: JobSpec, start: Scored): Plan<Tightened | undefined> {
  const setting: Setting = { spec, rows: "sample", ...EFFORTS.quick };
  const pass = yield* runPass(setting, start);
  return pass && { answer: better(setting, pass.proposal, start), isExhaustive: false };
}

/**
 * With a goal, which the start must reach, it works on the picks' price in place of their loss. It
 * returns nothing if not even the picks' own pairs fit in memory.
 */
export function* tighten(spec: JobSpec, first: Scored, goal?: Goal): Plan<Tightened | undefined> {
  const rows = spec.sample && !spec.tightBound && !goal ? "sample" : "all";
  const setting: Setting = { spec, rows, goal, ...EFFORTS[spec.tightBound ? "certify" : "refine"] };
  let tightened: Tightened | undefined;
  let handover: Handover | undefined;
  let start = first;
  let bound = 0;
  let gap = Number.POSITIVE_INFINITY;
  for (let passes = 1; passes <= MOST_PASSES; passes++) {
    const pass: Pass | undefined = yield* runPass(setting, start, handover);
    const listedBound = pass?.optimized.summary.bound;
    if (!pass || listedBound === undefined) break;
    const answer = better(setting, pass.proposal, tightened?.answer ?? first);
    const priced = pass.isComplete ? undefined : yield* price(setting, pass);
    bound = Math.max(bound, priced?.summary ?? listedBound);
    const proof = goal
      ? { leastPrice: bound }
      : { tally: start.summary, slack: Math.max(0, lossOf(pass, start) - bound) };
    // What holds on a sample proves nothing.
    tightened =
      rows === "all"
        ? { answer, isExhaustive: pass.isComplete, proof }
        : { answer, isExhaustive: false };

    const earlierGap = gap;
    gap = (goal ? priceOf(answer) : lossOf(pass, answer)) - bound;
    const isMisled = wasMisled(setting, pass);
    const lacksCandidates =
      !pass.isComplete &&
      gap < (1 - LEAST_PROGRESS) * earlierGap &&
      (passes === 1 || listedBound - bound > LEAST_UNLISTED * gap);
    if (!isMisled && (!lacksCandidates || gap <= 0)) break;
    start = isMisled ? pass.proposal : answer;
    handover = {
      optimized: pass.optimized.blob,
      caps: isMisled ? pass.caps.blob : undefined,
      wanted: priced?.blob,
    };
  }
  return tightened;
}
