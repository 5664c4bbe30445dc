import { best, compare } from "@greedi/core";
import type { JobSpec } from "../spec.ts";
import type { Scope } from "../tasks/workspace.ts";
import { type Goal, lengthOf, reaches } from "./goal.ts";
import { type Plan, round, single } from "./rounds.ts";
import { type Found, judge, partGroups, type Scored } from "./scoring.ts";
import { eachShard } from "./search.ts";
import { swapQuickly, tighten } from "./tighten.ts";

/** Proposes a better answer, as the blob of a choice, or nothing. */
type Pass = (spec: JobSpec, scope: Scope, answer: Scored) => Plan<string | undefined>;

const moveToMedoids: Pass = function* (
  spec,
  _scope,
  { blob: answer, scores, summary: { winner } },
) {
  const works = partGroups(spec).map((parts, place) => ({
    answer,
    score: scores[place],
    winner,
    parts,
  }));
  const nominees = (yield* round("refine", "mapper", "nominate", works)).map(({ blob }) => blob);
  const { blob, summary: moves } = yield* single("move", "move", { answer, nominees });
  return moves > 0 ? blob : undefined;
};

/**
 * For any objective and constraint. Each mapper swaps in what its shard has to offer, and a reducer
 * goes on from the best of them with all of theirs.
 */
const swap: Pass = function* (spec, scope, answer) {
  const work = { ...scope, from: answer.blob, demand: { kind: "sample" } } as const;
  const swapped = yield* round("refine", "mapper", "swap", eachShard(spec, work));
  const ranked = swapped
    .map(({ blob, summary }) => ({ blob, ...summary }))
    .sort((a, b) => compare(b, a));
  const fitting = Math.max(1, Math.floor(spec.capacity.root / (1 + best(ranked).count)) - 1);
  const [from, ...pools] = ranked.slice(0, fitting).map(({ blob }) => blob);
  return (yield* single("swap", "swap", { ...work, from, pools: [...pools, answer.blob] })).blob;
};

/** A pass that gains less than this share of the loss or the value is the last of its kind. */
const WORTH_ANOTHER = 1e-4;

/** How much better an answer is than the one before, as a share of that one's loss or value. */
function improvement(
  { summary: { worth: now } }: Scored,
  { summary: { worth: before } }: Scored,
): number {
  return compare(now, before) / Math.abs(before.deficit ?? before.value);
}

/**
 * Medoid moves are cheap, so they run until they stall, and only then does a pass of swaps, if
 * `maySwap`. A proposal stands if it scores higher on the whole input. For medoid moves, the answer
 * must have been scored `forMedoids`.
 */
function* runPasses(spec: JobSpec, scope: Scope, start: Scored, maySwap: boolean): Plan<Scored> {
  const { medoids = false, passes = 0 } = spec.refine ?? {};
  let answer = start;
  let isMoving = medoids;
  for (let pass = 1; pass <= passes && (isMoving || maySwap); pass++) {
    const blob = yield* (isMoving ? moveToMedoids : swap)(spec, scope, answer);
    const proposal: Scored = blob
      ? yield* judge(spec, [{ blob }], { forMedoids: medoids && pass < passes })
      : answer;
    const gained = improvement(proposal, answer);
    if (gained > 0) answer = proposal;
    if (!isMoving && !(gained > WORTH_ANOTHER)) break;
    isMoving = medoids && gained > WORTH_ANOTHER;
  }
  return answer;
}

/**
 * The job's refinement, and its tight bound. That is raised from the same start whether or not the
 * picks that it comes upon are wanted, so refining never loosens it.
 */
export function* refine(
  spec: JobSpec,
  start: Scored,
  goal?: Goal,
): Plan<Pick<Found, "answer" | "proof">> {
  if (lengthOf(start) === 0) return { answer: start };
  const swaps = spec.refine?.swaps;
  const mayTighten = (spec.tightBound || swaps === "thorough") && (!goal || reaches(goal, start));
  const tightened = mayTighten ? yield* tighten(spec, start, goal) : undefined;
  const proof = tightened?.proof;
  let swapped = swaps === "thorough" ? tightened : undefined;
  if (swaps === "quick") swapped = yield* swapQuickly(spec, start);
  if (swapped?.isExhaustive) return { answer: swapped.answer, proof };

  const answer = swapped?.answer ?? start;
  const scope = goal ? { k: lengthOf(answer) } : {};
  // Swaps of the general kind are for what near pairs cannot do, and never part of the default.
  const maySwap = !swapped && swaps !== "quick";
  return { answer: yield* runPasses(spec, scope, answer, maySwap), proof };
}
