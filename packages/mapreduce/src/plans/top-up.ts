// A reducer that stops short has used up its candidates, which need not mean that the shards have.
// So the mappers go on from its picks, and it chooses among what they add, until they add nothing.

import type { JobSpec } from "../spec.ts";
import type { Scope } from "../tasks/workspace.ts";
import { type Plan, round } from "./rounds.ts";
import { type Attempt, attemptsOf, eachShard, isComplete, stopOfAll } from "./search.ts";
import { reduce } from "./tree.ts";

/**
 * Whether a mapper sees every positive gain of its elements. On its own rows it does if an element
 * that gains anywhere gains on itself, which takes clusters of rows that all count.
 */
function showsEveryGain({ traits, represent, shards, settings }: JobSpec): boolean {
  if (!traits.sumsOverRows) return true;
  if (represent) return represent.sizes.length === 1;
  return shards === 1 || (traits.clusters && !settings.weights);
}

export function* topUp(spec: JobSpec, scope: Scope, start: Attempt): Plan<Attempt> {
  let attempt = start;
  while (!isComplete(attempt.stop) && attempt.picks + spec.initial.length < spec.n) {
    const work = { ...scope, from: attempt.blob, ranking: start.ranking };
    const works = eachShard(spec, { ...work, demand: { kind: "shard" }, keep: "fresh" } as const);
    const mapped = yield* round("map", "mapper", "select", works);
    if (mapped.every(({ summary }) => summary.count === 0)) {
      return { ...attempt, stop: showsEveryGain(spec) ? stopOfAll(mapped) : "sample" };
    }
    const [longer] = attemptsOf(
      yield* reduce(spec, mapped, { ...work, demand: { kind: "reducer" } }),
    );
    if (longer.picks === attempt.picks) return { ...attempt, stop: "sample" };
    attempt = { ...longer, ranking: start.ranking };
  }
  return attempt;
}
