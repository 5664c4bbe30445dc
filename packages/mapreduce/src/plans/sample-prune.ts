// Threshold Greedy over many rounds (Kumar, Moseley, Vassilvitskii and Vattani). Mappers send a
// sample of the elements that clear the threshold, and a reducer extends the solution with them.
// When none is left, the threshold falls.

import type { JobSpec } from "../spec.ts";
import { rankingCount } from "../spec.ts";
import type { Pruned } from "../tasks/prune.ts";
import type { Scope } from "../tasks/workspace.ts";
import { type Done, type Plan, round, single } from "./rounds.ts";
import { type Attempt, eachShard, type Search } from "./search.ts";

function* descend(spec: JobSpec, scope: Scope, ranking: number): Plan<Attempt> {
  const k = scope.k ?? spec.limits.k;
  const fill = scope.fill ?? spec.fill;
  // As many as RandGreeDi's reducer would get.
  const draws = Math.max(
    1,
    Math.min(k ?? spec.expectedPicks, Math.floor(spec.capacity.root / spec.shards)),
  );
  const prune = (least: number, from?: string, before?: Done<Pruned>[]): Plan<Done<Pruned>[]> => {
    const works = eachShard(spec, { k, from, ranking, least, draws: before ? draws : 0 });
    return round(
      "prune",
      "mapper",
      "prune",
      works.map((work) => ({ ...work, previous: before?.[work.shard].blob })),
    );
  };
  const highestOf = (tasks: Done<Pruned>[]): number =>
    tasks.reduce((most, { summary }) => Math.max(most, summary.highest), -1);

  let pruned = yield* prune(0);
  let from: string | undefined;
  let least = Number.POSITIVE_INFINITY;
  let hasMore = false;
  let picks = 0;
  for (;;) {
    if (!hasMore) {
      const highest = Math.min(least, highestOf(pruned));
      if (least === 0 || highest < 0 || (highest === 0 && !fill)) break;
      least = (1 - spec.thresholdStep) * highest;
    }
    pruned = yield* prune(least, from, pruned);
    hasMore = pruned.some(({ summary }) => summary.hasMore);
    const pools = pruned.filter(({ summary }) => summary.count > 0).map(({ blob }) => blob);
    if (pools.length === 0) continue;
    const extended = yield* single("extend", "select", {
      k,
      from,
      pools,
      ranking,
      least,
      demand: { kind: "sample" },
    });
    from = extended.blob;
    picks = extended.summary.picks;
    if (picks === k) return { blob: from, picks, stop: "k", ranking };
  }
  // A mapper's blob holds no picks, so it serves as the empty solution.
  return {
    blob: from ?? pruned[0].blob,
    picks,
    stop: spec.sample ? "sample" : "constraint",
    ranking,
  };
}

/** Under budgets it runs once for each ranking, as Greedy does. */
export function* samplePrune(spec: JobSpec, scope: Scope): Plan<Search> {
  const finalists: Attempt[] = [];
  for (let ranking = 0; ranking < rankingCount(spec); ranking++) {
    finalists.push(yield* descend(spec, scope, ranking));
  }
  return { finalists, proof: spec.sample ? undefined : "thresholds" };
}
