// A search on a sample can miss an outlier, or a small clump far from the rest, that is well worth
// a pick. So the score tasks keep the rows that the picks serve worst, and one task swaps those in.
import {
  type Constraint,
  lazyGreedy,
  makeMoves,
  POSITIVE,
  positions,
  restart,
  sum,
  take,
  union,
  without,
} from "@greedi/core";
import type { Answer } from "./tally.ts";
import { type Choice, indicesOf, positionsOf, type Workspace } from "./workspace.ts";

/** Swaps that save less than this share of the loss are not worth scoring every row again. */
const WORTH_SCORING = 1e-3;
const UNCONSTRAINED: Constraint = { allows: () => true, add() {} };

export interface MissedWork {
  answer: string;
  /** The blobs of the worst-served rows. */
  pools: string[];
}

/**
 * Greedy goes on from the answer, on the worst-served rows alone, and each new pick replaces one of
 * the least gain. What it gains on those rows is at most its true gain, and a pick's gain is at
 * least what dropping it costs, so each swap helps. Returns whether it stored better picks.
 */
export function swapInMissed(workspace: Workspace, work: MissedWork): boolean {
  const answer = workspace.read<Answer>(work.answer);
  const worst = union(workspace.readAll<Choice>(work.pools).map(({ elements }) => elements));
  const elements = workspace.candidates([worst, answer.elements]);
  const demand = [{ count: worst.rows.count, weight: 1, load: () => workspace.demandRows(worst) }];
  const problem = workspace.problem(elements, demand);
  const { arena, oracle, size, open, newConstraint } = problem;
  const start = positionsOf(elements, answer.picks);
  const { gains } = answer;
  const leastFirst = positions(start.length).sort((a, b) => gains[a] - gains[b] || b - a);

  restart(problem, start);
  const floor = Math.max(POSITIVE, gains[leastFirst[0]]);
  const run = lazyGreedy(oracle, UNCONSTRAINED, {
    arena,
    among: without(open, start),
    size,
    floor,
  });
  const moves = Array.from(leastFirst.subarray(0, run.picks.length), (place, step) => ({
    place,
    to: run.picks[step],
    saving: run.gains[step] - gains[place],
  })).filter(({ saving }) => saving > 0);
  const picks = makeMoves(newConstraint, start, moves);
  const made = moves.filter(({ place, to }) => picks[place] === to);
  workspace.writeChoice({ elements: take(elements, picks), picks: indicesOf(elements, picks) });
  return sum(made.map(({ saving }) => saving)) > WORTH_SCORING * Math.abs(answer.deficit ?? 0);
}
