// Options that cannot go together. All of them can be told before the input is read.

import { constraintFlags, objectivesThat, UsageError, type WeightedObjective } from "@greedi/core";
import type { JobInput } from "../job.ts";
import { hasTarget } from "../options.ts";
import type { Plugins } from "../plugins.ts";
import { traitsOf } from "./terms.ts";

/** Some names as alternatives: "a, b or c". */
export function anyOf(names: string[]): string {
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} or ${names.at(-1)}` : names[0];
}

function refuseFirst(conflicts: [applies: unknown, message: string][]): void {
  const conflict = conflicts.find(([applies]) => applies);
  if (conflict) throw new UsageError(conflict[1]);
}

export function requireConstraint({ options }: JobInput, plugins: Plugins): void {
  const { independent, cost } = options;
  const target = hasTarget(options);
  if (cost !== undefined && !target) throw new UsageError("--cost needs --target or --target-loss");
  const hasPlugin = [...plugins.values()].some(({ kind }) => kind === "constraint");
  if (constraintFlags(options).length === 0 && !independent && !target && !hasPlugin) {
    throw new UsageError("say how many to pick: give -k, --quota, --budget or --target");
  }
}

export function checkOptions({ options, represent }: JobInput): void {
  const { algorithm = "randgreedi", exact, optimizer, shards = 1 } = options;
  const isStochastic = optimizer === "stochastic";
  refuseFirst([
    [
      options.target && options.targetLoss !== undefined,
      "give --target or --target-loss, not both",
    ],
    [options.partition && algorithm !== "greedi", "--partition needs --algorithm greedi"],
    [
      algorithm === "greedy" && shards > 1,
      "--algorithm greedy runs on one machine: leave out --shards",
    ],
    [
      algorithm === "neighbours" && (exact || isStochastic),
      `--algorithm neighbours does not go with ${exact ? "--exact" : "--optimizer stochastic"}`,
    ],
    [options.maxRounds !== undefined && !exact, "--max-rounds needs --exact"],
    [exact && algorithm === "sample-prune", "--exact does not go with --algorithm sample-prune"],
    [exact && options.refine, "--exact gives Greedy's answer and --refine changes it: choose one"],
    [
      exact && options.reducerSample !== undefined,
      "--exact scores on every row: leave out --reducer-sample",
    ],
    [exact && isStochastic, "--exact does not go with --optimizer stochastic"],
    [
      isStochastic && algorithm === "sample-prune",
      "--optimizer stochastic does not go with --algorithm sample-prune",
    ],
    [
      isStochastic && options.k === undefined && !hasTarget(options),
      "--optimizer stochastic needs -k",
    ],
    [
      options.reducerSample === 0 && (represent || algorithm === "sample-prune"),
      `with ${represent ? "--represent" : "--algorithm sample-prune"}, --reducer-sample must be at least 1`,
    ],
  ]);
}

export function checkTerms({ options, represent }: JobInput, terms: WeightedObjective[]): void {
  const falling = terms.find(({ objective }) => !objective.monotone)?.name;
  refuseFirst([
    [
      options.targetLoss !== undefined && traitsOf(terms).valuePerLoss === undefined,
      `--target-loss needs a loss to aim at: --objective ${anyOf(objectivesThat(({ hasLoss }) => hasLoss))} alone, on distances`,
    ],
    [falling && options.certify, `--certify needs a monotone objective, and ${falling} is not`],
    [falling && options.target, `--target needs a monotone objective, and ${falling} is not`],
    [
      represent && !terms.some(({ objective }) => objective.represents),
      `--represent needs ${anyOf(objectivesThat(({ represents }) => represents))}, on vectors`,
    ],
  ]);
}
