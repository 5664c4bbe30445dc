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
  if (options.atLeast?.length && options.k === undefined)
    throw new UsageError("--at-least needs -k");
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
    [
      options.atLeast?.length && hasTarget(options),
      "--at-least does not go with a target, which leaves the number of picks open",
    ],
    [
      options.atLeast?.length && algorithm === "sample-prune",
      "--at-least does not go with --algorithm sample-prune",
    ],
    [
      options.scoreWeight !== undefined && options.scores === undefined,
      "--score-weight needs --scores",
    ],
    [
      options.scores !== undefined && options.targetLoss !== undefined,
      "--scores does not go with --target-loss, which aims at the loss alone",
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

/** The options that rest on gains that add up and diminish, which a minimax objective lacks. */
function checkMinimax({ options }: JobInput, terms: WeightedObjective[]): void {
  const minimax = terms.find(({ objective }) => objective.isMinimax)?.name;
  if (!minimax) return;
  const { algorithm } = options;
  const unsuited: [applies: unknown, flag: string][] = [
    [options.mix, "--mix"],
    [options.scores, "--scores"],
    [options.weights, "--weights"],
    [options.exact, "--exact"],
    [options.certify, "--certify"],
    [options.target, "--target (but --target-loss does)"],
    [options.cost, "--cost (but --radius does)"],
    [options.optimizer === "stochastic", "--optimizer stochastic"],
    [
      algorithm && !["randgreedi", "greedi", "greedy"].includes(algorithm),
      `--algorithm ${algorithm}`,
    ],
  ];
  refuseFirst(
    unsuited.map(([applies, flag]) => [
      applies,
      `${minimax} is judged by its worst row, and does not go with ${flag}`,
    ]),
  );
}

/** The options about the rows that an objective sums over. */
function checkRowOptions({ options }: JobInput, terms: WeightedObjective[]): void {
  const main = terms.map(({ objective }) => objective).filter(({ isAddition }) => !isAddition);
  const hint = main.some(({ weighsItems }) => weighsItems) ? ". This job takes --item-weights" : "";
  const weighing = anyOf(objectivesThat(({ takesWeights }) => takesWeights));
  const grouping = anyOf(objectivesThat(({ takesGroups }) => takesGroups));
  refuseFirst([
    [
      options.weights && !main.some(({ takesWeights }) => takesWeights),
      `--weights needs rows to sum over: ${weighing}, and not on a matrix${hint}`,
    ],
    [
      options.within && !main.every(({ takesGroups }) => takesGroups),
      `--within needs rows that each have one pick to serve them: ${grouping}, and not on a matrix`,
    ],
    [
      options.spacing !== undefined &&
        !terms.some(({ metric }) => metric && metric !== "precomputed"),
      "--spacing needs an objective that measures distances: see --metric",
    ],
  ]);
}

export function checkTerms(job: JobInput, terms: WeightedObjective[]): void {
  const { options, represent } = job;
  checkMinimax(job, terms);
  checkRowOptions(job, terms);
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
