// If Greedy on each shard and a pool picks only from the pool, then Greedy on the pool is Greedy on
// everything: that is the paper's lemma on rejected elements. So the pool grows by the mappers'
// picks until that holds.

import { sum } from "@greedi/core";
import type { JobSpec } from "../spec.ts";
import type { Selected } from "../tasks/select.ts";
import type { Scope } from "../tasks/workspace.ts";
import { type Done, type Plan, round } from "./rounds.ts";
import {
  amongCandidates,
  attemptsOf,
  eachShard,
  isComplete,
  type Search,
  stopOfAll,
} from "./search.ts";
import { reduce } from "./tree.ts";

export function* exact(spec: JobSpec, scope: Scope): Plan<Search> {
  let pool: Done<Selected> | undefined;
  for (let rounds = 1; ; rounds++) {
    const pools = pool ? [pool.blob] : [];
    // The first round proves nothing, so it may as well be cheap.
    const demand = { kind: pool ? "all" : "shard" } as const;
    const works = eachShard(spec, { ...scope, pools, demand, keep: "fresh" } as const);
    const mapped = yield* round("map", "mapper", "select", works);
    const fresh = sum(mapped.map(({ summary }) => summary.count));
    if (pool && fresh === 0) {
      const stop = stopOfAll(mapped);
      const finalists = attemptsOf(pool).map((each) =>
        isComplete(each.stop) ? each : { ...each, stop },
      );
      return { finalists, proof: "greedy", exact: { proven: true, rounds } };
    }

    // A pool that must fit beside a shard may shrink to Greedy's picks on it. Each round still
    // settles one more pick.
    const isSmall = fresh + (pool?.summary.count ?? 0) <= spec.capacity.root / 4;
    pool = yield* reduce(spec, mapped, {
      ...scope,
      pools,
      demand: { kind: "all" },
      storesEachRanking: true,
      keep: isSmall ? "all" : undefined,
    });
    // So only rounding could keep it going past the number of picks.
    if (
      rounds >= Math.min(spec.exact?.maxRounds ?? Number.POSITIVE_INFINITY, pool.summary.count + 3)
    ) {
      return { finalists: attemptsOf(pool).map(amongCandidates), exact: { proven: false, rounds } };
    }
  }
}
