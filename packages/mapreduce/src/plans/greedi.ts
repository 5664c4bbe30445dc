// GreeDi, RandGreeDi and NMRandGreeDi. They differ only in how the elements were dealt, and in each machine's effort.
import { best } from "@greedi/core";
import type { JobSpec } from "../spec.ts";
import type { Scope } from "../tasks/workspace.ts";
import { type Plan, round } from "./rounds.ts";
import { eachShard, type Search } from "./search.ts";
import { reduce } from "./tree.ts";

/**
 * A solution that stops short of k has run out of candidates, which need not mean that the shards have. Returns the blob
 * of a longer one, if there is one.
 */
function* topUp(
  spec: JobSpec,
  scope: Scope,
  blob: string,
  picks: number,
): Plan<string | undefined> {
  const wanted = Math.min(scope.k ?? spec.limits.k ?? 0, spec.n - spec.initial.length);
  if (picks >= wanted) return undefined;
  const work = { ...scope, from: blob };
  const works = eachShard(spec, { ...work, demand: { kind: "shard" }, keep: "fresh" } as const);
  const mapped = yield* round("map", "mapper", "select", works);
  if (mapped.every(({ summary }) => summary.count === 0)) return undefined;
  const longer = yield* reduce(spec, mapped, { ...work, demand: { kind: "reducer" } });
  if (longer.summary.picks === picks) return undefined;
  return (yield* topUp(spec, scope, longer.blob, longer.summary.picks)) ?? longer.blob;
}

export function* greedi(spec: JobSpec, scope: Scope): Plan<Search> {
  const { monotone, sumsOverRows } = spec.traits;
  const mapped = yield* round(
    "map",
    "mapper",
    "select",
    eachShard(spec, {
      ...scope,
      demand: { kind: "shard" },
      effort: monotone ? "once" : "twice",
    } as const),
  );
  const local = best(mapped.map(({ blob, summary }) => ({ blob, value: summary.value })));
  const root = yield* reduce(spec, mapped, {
    ...scope,
    demand: { kind: "reducer" },
    effort: monotone ? "once" : "thrice",
    rival: local.blob,
  });
  const isRandom = spec.algorithm === "randgreedi";
  return {
    finalists: [
      (isRandom && (yield* topUp(spec, scope, root.blob, root.summary.picks))) || root.blob,
    ],
    proof: isRandom && !sumsOverRows && !root.isTree ? "two-rounds" : undefined,
  };
}
