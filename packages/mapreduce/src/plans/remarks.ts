// The notices and the warnings about an answer.

import { constraintFlags, counted, type Stop } from "@greedi/core";
import type { JobSpec } from "../spec.ts";
import type { Tally } from "../tasks/tally.ts";
import type { Found } from "./scoring.ts";

function isConstrained({ limits, constraintPlugins, asksIndependence }: JobSpec): boolean {
  const others = constraintFlags({ ...limits, k: undefined });
  return others.length + constraintPlugins.length > 0 || asksIndependence;
}

function whyStopped(spec: JobSpec, stop: Stop, picks: number): string {
  if (picks + spec.initial.length === spec.n) return "the input has no other element";
  if (stop === "k") return `-k allows only ${picks}`;
  const fitting = stop !== "no-gain" && isConstrained(spec) ? " that fits" : "";
  if (stop === "out-of-candidates") {
    return `of the candidates that the shards sent, no other${fitting} has a positive gain`;
  }
  const where = stop === "sample" ? " on the rows sampled" : "";
  return `no other element${fitting} has a positive gain${where}`;
}

function shortfall(spec: JobSpec, { answer, stop, target }: Found): string | undefined {
  const picks = answer.summary.evaluation.selected.length;
  const why = whyStopped(spec, stop, picks);
  if (target) return target.reached ? undefined : `the picks do not reach the target: ${why}`;
  const { k } = spec.limits;
  if (picks >= (k ?? 1)) return undefined;
  const stopped = k === undefined ? "picked nothing" : `stopped at ${picks} of ${k} picks`;
  const mayFill = !spec.fill && picks + spec.initial.length < spec.n;
  return `${stopped}: ${why}${mayFill ? " (--fill goes on through zero gains)" : ""}`;
}

export function noticesOf(spec: JobSpec, found: Found): string[] {
  const { exact } = found.search;
  const unproven =
    exact?.proven === false &&
    `unproven: stopped after ${exact.rounds} rounds, so this may not be Greedy's answer`;
  return [shortfall(spec, found), unproven].filter((notice) => typeof notice === "string");
}

/** The doubts that only the picks can raise. */
export function warningsAbout(spec: JobSpec, { evaluation, worth }: Tally): string[] {
  const warnings: string[] = [];
  if (evaluation.unserved) {
    const served = counted(evaluation.unserved, spec.traits.sumsOverRows ? "row" : "column");
    warnings.push(
      `no pick can serve ${served}, so a penalty stands in for that distance in the loss: ` +
        "--assignments lists each one, and a larger -k may help",
    );
  }
  if (worth.unmet) {
    warnings.push(
      `--at-least is short of ${counted(worth.unmet, "pick")}: ` +
        "no way was found to meet it together with the other constraints",
    );
  }
  return warnings;
}
