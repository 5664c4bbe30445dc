import type { JobSpec } from "../spec.ts";
import type { Scope } from "../tasks/workspace.ts";
import { central } from "./central.ts";
import { exact } from "./exact.ts";
import { greedi } from "./greedi.ts";
import { neighbours } from "./neighbours.ts";
import type { Plan } from "./rounds.ts";
import { samplePrune } from "./sample-prune.ts";
import type { Search } from "./search.ts";

function algorithmOf(spec: JobSpec): (spec: JobSpec, scope: Scope) => Plan<Search> {
  if (spec.algorithm === "sample-prune") return samplePrune;
  if (spec.algorithm === "neighbours") return neighbours;
  if (spec.shards === 1) return central;
  return spec.exact ? exact : greedi;
}

/** Runs the job's algorithm. */
export function* search(spec: JobSpec, scope: Scope): Plan<Search> {
  const found = yield* algorithmOf(spec)(spec, scope);
  // Identical rows have no positive gain, but it takes one pick to stand for them.
  const isEmpty = spec.initial.length === 0 && found.finalists.every(({ picks }) => picks === 0);
  if (!isEmpty || !spec.traits.hasLoss || scope.fill) return found;
  const filled = yield* algorithmOf(spec)(spec, { k: 1, fill: true });
  const { stop } = found.finalists[0];
  return { ...filled, finalists: filled.finalists.map((attempt) => ({ ...attempt, stop })) };
}
