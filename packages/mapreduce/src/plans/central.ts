import type { JobSpec } from "../spec.ts";
import type { Scope } from "../tasks/workspace.ts";
import { type Plan, round } from "./rounds.ts";
import type { Search } from "./search.ts";
import { attemptsOf, onSample } from "./search.ts";
import { topUp } from "./top-up.ts";

/** One machine holds everything: `--algorithm greedy`, and any job of one shard. */
export function* central(spec: JobSpec, scope: Scope): Plan<Search> {
  const isPlain = spec.traits.monotone || spec.algorithm === "greedy" || spec.exact !== undefined;
  const [selected] = yield* round("map", "mapper", "select", [
    {
      ...scope,
      shard: 0,
      demand: { kind: spec.represent ? "sample" : "shard" },
      effort: isPlain ? "once" : "thrice",
      storesEachRanking: true,
    },
  ]);
  const attempts = attemptsOf(selected);
  // The second run and Double Greedy each saw only some of the elements.
  if (attempts[0].ranking === undefined) attempts[0] = yield* topUp(spec, scope, attempts[0]);
  const proof = isPlain ? "greedy" : "two-rounds";
  return {
    finalists: spec.sample ? attempts.map(onSample) : attempts,
    proof: spec.sample ? undefined : proof,
    exact: spec.exact && { proven: true, rounds: 1 },
  };
}
