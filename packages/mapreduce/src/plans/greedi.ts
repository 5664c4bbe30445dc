// GreeDi, RandGreeDi and NMRandGreeDi. They differ only in how the elements were split into
// shards, and in each machine's effort.

import { best } from "@greedi/core";
import type { JobSpec } from "../spec.ts";
import type { Scope } from "../tasks/workspace.ts";
import { type Plan, round } from "./rounds.ts";
import { type Attempt, amongCandidates, attemptsOf, eachShard, type Search } from "./search.ts";
import { topUp } from "./top-up.ts";
import { reduce } from "./tree.ts";

export function* greedi(spec: JobSpec, scope: Scope): Plan<Search> {
  const { monotone, sumsOverRows, isMinimax } = spec.traits;
  const works = eachShard(spec, {
    ...scope,
    demand: { kind: "shard" },
    effort: monotone ? "once" : "twice",
  } as const);
  const mapped = yield* round("map", "mapper", "select", works);
  const local = best(mapped.map(({ blob, summary }) => ({ blob, ...summary })));
  const root = yield* reduce(spec, mapped, {
    ...scope,
    demand: { kind: "reducer" },
    effort: monotone ? "once" : "thrice",
    rival: local.blob,
    storesEachRanking: true,
  });
  // GreeDi stays as its authors have it, with two rounds and no more.
  const isRandom = spec.algorithm === "randgreedi";
  const finalists: Attempt[] = [];
  for (const attempt of attemptsOf(root)) {
    finalists.push(isRandom ? yield* topUp(spec, scope, attempt) : amongCandidates(attempt));
  }
  // Farthest-first needs neither random shards nor gains on every row.
  const isProven = isMinimax || (isRandom && !sumsOverRows);
  return { finalists, proof: isProven && !root.isTree ? "two-rounds" : undefined };
}
