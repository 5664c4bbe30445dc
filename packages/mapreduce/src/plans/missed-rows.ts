// Scores what a search on a sample found, and swaps in the rows that the sample missed.
import { compare } from "@greedi/core";
import type { JobSpec } from "../spec.ts";
import type { Finalist } from "../tasks/score.ts";
import { worstServedSuffix } from "../tasks/worst-served.ts";
import { type Plan, single } from "./rounds.ts";
import { judge, partGroups, type Scored } from "./scoring.ts";

/** One task runs Greedy on this many of the worst-served rows, if they fit. */
const WORST_SERVED = 2048;
const MOST_PASSES = 4;

/** The winner of the finalists, and the answer that it became. */
export function* judgeWithMissed(
  spec: JobSpec,
  finalists: Finalist[],
): Plan<{ winner: number; answer: Scored }> {
  const rows = Math.min(WORST_SERVED, spec.capacity.branch);
  const options = {
    forMedoids: spec.refine?.medoids,
    worstServed: Math.max(1, Math.floor(rows / partGroups(spec).length)),
  };
  let answer = yield* judge(spec, finalists, options);
  const { winner } = answer.summary;
  for (let pass = 0; pass < MOST_PASSES && answer.summary.evaluation.selected.length > 0; pass++) {
    const suffix = worstServedSuffix(answer.summary.winner);
    const pools = answer.scores.map((task) => task + suffix);
    const swapped = yield* single("swap", "swapInMissed", { answer: answer.blob, pools });
    if (!swapped.summary) break;
    const proposal = yield* judge(spec, [{ blob: swapped.blob }], options);
    if (compare(proposal.summary.worth, answer.summary.worth) <= 0) break;
    answer = proposal;
  }
  return { winner, answer };
}
