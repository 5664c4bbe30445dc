import type { JobSpec } from "../spec.ts";
import type { Scope } from "../tasks/workspace.ts";
import { type Plan, round } from "./rounds.ts";
import type { Search } from "./search.ts";

/** One machine holds everything: `--algorithm greedy`, and any job of one shard. */
export function* central(spec: JobSpec, scope: Scope): Plan<Search> {
  const isPlain = spec.traits.monotone || spec.algorithm === "greedy" || spec.exact !== undefined;
  const [{ blob }] = yield* round("map", "mapper", "select", [
    {
      ...scope,
      shard: 0,
      demand: { kind: spec.represent ? "sample" : "shard" },
      effort: isPlain ? "once" : "thrice",
    },
  ]);
  const proof = isPlain ? "greedy" : "two-rounds";
  return {
    finalists: [blob],
    proof: spec.sample ? undefined : proof,
    exact: spec.exact && { proven: true, rounds: 1 },
  };
}
