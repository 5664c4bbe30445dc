import type { JobSpec } from "../spec.ts";
import { search } from "./algorithm.ts";
import { judgeWithMissed } from "./missed-rows.ts";
import { refine } from "./refine.ts";
import type { Plan } from "./rounds.ts";
import { type Found, judge, type Scored } from "./scoring.ts";
import type { Search } from "./search.ts";
import { reachTarget } from "./target.ts";
import { topUp } from "./top-up.ts";

/** Refined picks may leave room under a constraint, or gains to be had, that the search did not. */
function* refill(spec: JobSpec, found: Found): Plan<Found> {
  const { blob, summary } = found.answer;
  const picks = summary.evaluation.selected.length;
  if (picks === spec.limits.k) return { ...found, stop: "k" };
  if (spec.algorithm === "greedi") return { ...found, stop: "out-of-candidates" };
  const longer = yield* topUp(spec, {}, { blob, picks, stop: "out-of-candidates" });
  const answer = longer.picks > picks ? yield* judge(spec, [longer]) : found.answer;
  return { ...found, answer, stop: longer.stop };
}

/** The best finalist's place, and the answer that comes of it. */
function* judgeSearch(spec: JobSpec, searched: Search): Plan<{ winner: number; answer: Scored }> {
  if (searched.mayMissRows) return yield* judgeWithMissed(spec, searched.finalists);
  const answer = yield* judge(spec, searched.finalists, { forMedoids: spec.refine?.medoids });
  return { winner: answer.summary.winner, answer };
}

export function* findAnswer(spec: JobSpec): Plan<Found> {
  if (spec.target) return yield* reachTarget(spec, spec.target);
  const searched = yield* search(spec, {});
  const { winner, answer: first } = yield* judgeSearch(spec, searched);
  const { answer, proof } = yield* refine(spec, first);
  const { stop } = searched.finalists[winner];
  const found = { answer, unrefined: first, proof, search: searched, stop };
  return answer === first ? found : yield* refill(spec, found);
}
