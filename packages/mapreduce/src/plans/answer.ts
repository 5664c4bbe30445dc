import type { Result } from "../result.ts";
import type { JobSpec } from "../spec.ts";
import type { Scope } from "../tasks/workspace.ts";
import { central } from "./central.ts";
import { exact } from "./exact.ts";
import { greedi } from "./greedi.ts";
import { refine } from "./refine.ts";
import { type Plan, single } from "./rounds.ts";
import { samplePrune } from "./sample-prune.ts";
import { judge, type Scored } from "./scoring.ts";
import type { Search } from "./search.ts";

/** `--target` tries this many picks first, and then this many times more until it has enough. */
const FIRST_TRY = 64;
const GROWTH = 4;
/** The whole input's value and the picks' are summed in different orders. */
const ROUNDING = 1e-10;

export interface Found {
  answer: Scored;
  search: Search;
  target?: Result["target"];
}

function algorithmOf(spec: JobSpec): (spec: JobSpec, scope: Scope) => Plan<Search> {
  if (spec.algorithm === "sample-prune") return samplePrune;
  if (spec.shards === 1) return central;
  return spec.exact ? exact : greedi;
}

function* searchAndScore(spec: JobSpec, scope: Scope): Plan<Found> {
  const search = yield* algorithmOf(spec)(spec, scope);
  const finalists = search.finalists.map((blob) => ({ blob }));
  const answer = yield* judge(spec, finalists, spec.refine?.medoids);
  // Identical rows have no positive gain, but it takes one pick to stand for them.
  const lacksLoss = spec.traits.hasLoss && answer.summary.evaluation.loss === undefined;
  return lacksLoss && !scope.fill
    ? yield* searchAndScore(spec, { k: 1, fill: true })
    : { answer, search };
}

function* shorten(spec: JobSpec, answer: Scored, goal: number): Plan<Scored> {
  const { selected, initialValue } = answer.summary.evaluation;
  let value = initialValue ?? 0;
  let length = 0;
  while (
    length < selected.length &&
    (value < goal || (length === 0 && initialValue === undefined))
  ) {
    value += selected[length++].gain;
  }
  if (length === selected.length) return answer;
  return yield* judge(spec, [{ blob: answer.blob, length }], spec.refine?.medoids);
}

function* reachTarget(spec: JobSpec, fraction: number): Plan<Found> {
  const value = fraction * (yield* single("whole", "whole", null)).summary;
  const goal = value * (1 - ROUNDING);
  const most = Math.min(spec.limits.k ?? spec.n, spec.n);
  let found: Found | undefined;
  for (let k = Math.min(FIRST_TRY, most); ; k = Math.min(GROWTH * k, most)) {
    const before = found?.answer.summary.evaluation.value ?? Number.NEGATIVE_INFINITY;
    found = yield* searchAndScore(spec, { k });
    const { evaluation } = found.answer.summary;
    // Under a budget, the ranking that lost may yet win with more picks.
    const isSpent =
      evaluation.selected.length < k &&
      (spec.limits.budgets.length === 0 || evaluation.value <= before);
    if (evaluation.value >= goal || isSpent || k === most) break;
  }
  const short = yield* shorten(spec, found.answer, goal);
  const refined = yield* refine(spec, { k: short.summary.evaluation.selected.length }, short);
  const answer = yield* shorten(spec, refined, goal);
  return { ...found, answer, target: { value, reached: answer.summary.evaluation.value >= goal } };
}

export function* findAnswer(spec: JobSpec): Plan<Found> {
  if (spec.target) return yield* reachTarget(spec, spec.target);
  const found = yield* searchAndScore(spec, {});
  return { ...found, answer: yield* refine(spec, {}, found.answer) };
}
