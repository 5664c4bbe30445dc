// What `--target` and `--target-loss` ask of a selection, in one form.
import { compare } from "@greedi/core";
import type { JobSpec, Target } from "../spec.ts";
import type { Tally } from "../tasks/tally.ts";
import { LAST_DIGITS } from "../tasks/whole.ts";
import { type Plan, single } from "./rounds.ts";
import type { Scored } from "./scoring.ts";

/** Sums that were taken in different orders, or in different tasks, may differ by this share. */
const SUM_ROUNDING = 1e-12;

export interface Goal {
  /** The value aimed at. */
  value: number;
  /** See `Problem.enough`. */
  enough?: number;
  /** How much value a selection could lose and still reach the goal. Negative if it does not. */
  surplus(tally: Tally): number;
}

/** Unit vectors are rounded, so two of the same direction may lie a little apart. */
function hasUnitVectors({ settings }: JobSpec): boolean {
  return settings.normalize.endsWith("unit") || settings.terms[0].metric === "cosine";
}

/**
 * The goal of a deficit. Where there is one, only it has the digits to tell whether that is met.
 */
function deficitGoal(spec: JobSpec, value: number, deficit: number, ceiling: number): Goal {
  const noise = hasUnitVectors(spec) ? LAST_DIGITS * ceiling : 0;
  const allowed = deficit * (1 + SUM_ROUNDING) + noise;
  return { value, surplus: ({ worth }) => allowed - (worth.deficit as number) };
}

function valueGoal(spec: JobSpec, { cost }: Target, value: number, whole: number): Goal {
  const least = value * (1 - (Number.isSafeInteger(whole) ? LAST_DIGITS : SUM_ROUNDING));
  // Gains on a shard or a sample cannot tell when the goal is met.
  const enough = cost === undefined || spec.traits.sumsOverRows ? undefined : value;
  return { value, enough, surplus: ({ worth }) => worth.value - least };
}

export function* goalOf(spec: JobSpec, target: Target): Plan<Goal> {
  const { fraction, loss = 0 } = target;
  const { summary } = yield* single("whole", "whole", { needsValue: fraction !== undefined });
  const { value: whole = 0, ceiling = 0, deficit: wholeDeficit } = summary;
  if (fraction === undefined) {
    const deficit = (spec.traits.valuePerLoss ?? 1) * loss;
    return deficitGoal(spec, ceiling - deficit, deficit, ceiling);
  }
  if (wholeDeficit === undefined) return valueGoal(spec, target, fraction * whole, whole);
  return deficitGoal(spec, fraction * whole, wholeDeficit + (1 - fraction) * whole, ceiling);
}

export function lengthOf(answer: Scored): number {
  return answer.summary.evaluation.selected.length;
}

export function reaches(goal: Goal, answer: Scored): boolean {
  return goal.surplus(answer.summary) >= 0;
}

/** Whether `a` reaches the goal more cheaply than `b` or, if neither does, comes closer. */
export function isPreferred(goal: Goal, a: Scored, b: Scored): boolean {
  if (reaches(goal, a) !== reaches(goal, b)) return reaches(goal, a);
  const saved = (b.summary.evaluation.cost ?? 0) - (a.summary.evaluation.cost ?? 0);
  const advantages = reaches(goal, a) ? [saved, lengthOf(b) - lengthOf(a)] : [];
  const decisive = advantages.find((advantage) => advantage !== 0);
  return (decisive ?? compare(a.summary.worth, b.summary.worth)) > 0;
}

/** What a cover is to keep low: its cost, or else the number of its picks. */
export function priceOf(answer: Scored): number {
  return answer.summary.evaluation.cost ?? lengthOf(answer);
}
