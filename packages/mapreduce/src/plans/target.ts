// The fewest or the cheapest picks that reach a target.
//
// How many picks that takes is not known, so the search runs with a growing k. Each ranking that
// reaches the target is then cut to the prefix that does, and loses the picks that later ones made
// redundant. Only then are the rankings compared, since the one worth most at k need not be the one
// that gets there soonest.
import type { JobSpec, Target } from "../spec.ts";
import { search } from "./algorithm.ts";
import { type Goal, goalOf, isPreferred, reaches } from "./goal.ts";
import { refine } from "./refine.ts";
import { type Plan, single } from "./rounds.ts";
import { type Found, judge, type Scored } from "./scoring.ts";

/** The search tries this many picks first, and then this many times more until it has enough. */
const FIRST_TRY = 64;
const GROWTH = 4;

/** The answer without the picks that it can spare, if it still reaches the goal without them. */
function* trim(spec: JobSpec, goal: Goal, answer: Scored): Plan<Scored> {
  if (!reaches(goal, answer)) return answer;
  const { selected } = answer.summary.evaluation;
  const fewest = spec.initial.length > 0 ? 0 : 1;
  let surplus = goal.surplus(answer.summary);
  let length = selected.length;
  while (length > fewest && selected[length - 1].gain <= surplus)
    surplus -= selected[--length].gain;

  const prefix = { blob: answer.blob, length };
  const trimmed = length > 1 && (yield* single("trim", "trim", { prefix, surplus }));
  const tries = [
    ...(trimmed && trimmed.summary < length ? [{ blob: trimmed.blob }] : []),
    ...(length < selected.length ? [prefix] : []),
  ];
  // Picks are dropped by their gains on a sample, so the whole input has the last word.
  for (const finalist of tries) {
    const shorter = yield* judge(spec, [finalist], { forMedoids: spec.refine?.medoids });
    if (reaches(goal, shorter)) return shorter;
  }
  return answer;
}

function preferred(goal: Goal, all: Found[]): Found {
  return all.reduce((leader, each) =>
    isPreferred(goal, each.answer, leader.answer) ? each : leader,
  );
}

/** Every ranking's answer, from a search with enough picks. */
function* searchFarEnough(spec: JobSpec, target: Target, goal: Goal): Plan<Found[]> {
  const most = Math.min(spec.limits.k ?? spec.n, spec.n);
  for (let k = Math.min(FIRST_TRY, most); ; k = Math.min(GROWTH * k, most)) {
    const searched = yield* search(spec, { k, enough: goal.enough });
    const all: Found[] = [];
    for (const attempt of searched.finalists) {
      const answer = yield* judge(spec, [attempt], { forMedoids: spec.refine?.medoids });
      all.push({ answer, search: searched, stop: attempt.stop });
    }
    const short = all.filter(({ answer }) => !reaches(goal, answer));
    // A reducer that ran out of candidates gets more of them from a larger k.
    const mayGoOn = short.some(({ stop }) => stop === "k" || stop === "out-of-candidates");
    // More picks cannot be fewer, but they can be cheaper.
    const isSettled = short.length < all.length && target.cost === undefined;
    if (k === most || !mayGoOn || isSettled) return all;
  }
}

export function* reachTarget(spec: JobSpec, target: Target): Plan<Found> {
  const goal = yield* goalOf(spec, target);
  const all = yield* searchFarEnough(spec, target, goal);
  for (const each of all) each.answer = yield* trim(spec, goal, each.answer);
  const first = preferred(goal, all);
  const { answer: refined, proof } = yield* refine(spec, first.answer, goal);
  const answer = refined === first.answer ? refined : yield* trim(spec, goal, refined);
  const found = preferred(goal, [first, { ...first, answer }]);
  const reached = reaches(goal, found.answer);
  return {
    ...found,
    proof,
    stop: reached ? "target" : found.stop,
    target: { value: goal.value, loss: target.loss, reached },
  };
}
