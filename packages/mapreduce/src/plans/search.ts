import type { Stop } from "@greedi/core";
import type { Result } from "../result.ts";
import type { JobSpec } from "../spec.ts";
import type { Outcome, Selected } from "../tasks/select.ts";
import type { Done } from "./rounds.ts";

/** A solution that a search found. */
export interface Attempt {
  /** The blob of a `Choice`. */
  blob: string;
  /** How many picks it has. */
  picks: number;
  /** Why it has no more. */
  stop: Stop;
  /** The place of the ranking that found it among the problem's `rankings`, if one did. */
  ranking?: number;
}

/** What an algorithm hands to the scoring round. */
export interface Search {
  /** The best of each ranking that it tried. The first wins a tie. */
  finalists: Attempt[];
  /** The proof that covers the way they were found, if one does. */
  proof?: "greedy" | "two-rounds" | "thresholds";
  exact?: Result["exact"];
  /** Whether some rows, which could have been picked, counted for nothing in the search. */
  mayMissRows?: boolean;
}

/** One task for each shard. */
export function eachShard<Work>({ shards }: JobSpec, work: Work): (Work & { shard: number })[] {
  return Array.from({ length: shards }, (_, shard) => ({ ...work, shard }));
}

/** The solutions that a `select` task stored, the best first. */
export function attemptsOf({ blob, summary }: Done<Selected>): Attempt[] {
  const attempt = ({ picks, stop, ranking }: Outcome, suffix = ""): Attempt => ({
    blob: blob + suffix,
    picks,
    stop,
    ranking,
  });
  return [attempt(summary), ...(summary.others ?? []).map((other) => attempt(other, other.suffix))];
}

/** Whether a search stopped because it had what it was asked for. */
export function isComplete(stop: Stop): boolean {
  return stop === "k" || stop === "target";
}

/** Gains that were taken on a sample say nothing of the other rows. */
export function onSample(attempt: Attempt): Attempt {
  return isComplete(attempt.stop) ? attempt : { ...attempt, stop: "sample" };
}

/** A reducer knows nothing of the elements that it was not sent. */
export function amongCandidates(attempt: Attempt): Attempt {
  return isComplete(attempt.stop) ? attempt : { ...attempt, stop: "out-of-candidates" };
}

/** Why no mapper had anything to add. */
export function stopOfAll(mapped: Done<Selected>[]): Stop {
  const isUnconstrained = ({ summary: { stop } }: Done<Selected>): boolean =>
    stop === "no-gain" || stop === "out-of-candidates";
  return mapped.every(isUnconstrained) ? "no-gain" : "constraint";
}
