// A result in words, for the terminal and the report alike.

import type { Metric } from "@greedi/core";
import { counted, flagOf, formatNumber, OBJECTIVES, similarityPerDistance } from "@greedi/core";
import type { Evaluation, JobPlan, Result, SelectedElement } from "@greedi/mapreduce";
import { alignedFormat, formatBytes, formatSeconds } from "../terminal/text.ts";
import { certificateText, guaranteeText, isLossAlone } from "./certificate.ts";

export type Fact = [label: string, text: string];

/** Keeps the facts that apply. */
export function facts(all: Record<string, string | false | undefined>): Fact[] {
  return Object.entries(all).filter((fact): fact is Fact => Boolean(fact[1]));
}

const DISTANCES: Partial<Record<Metric, string>> = {
  sqeuclidean: "squared distance",
  cosine: "cosine distance",
  haversine: "distance in km",
  jaccard: "Jaccard distance",
};

function kindOfLoss({ objective, selected }: Evaluation & { objective: string }): string {
  if (OBJECTIVES.some(({ name, isMinimax }) => name === objective && isMinimax)) return "largest";
  return selected[0]?.clusterWeight === undefined ? "mean" : "weighted mean";
}

export function evaluationFacts(
  evaluation: Evaluation & { objective: string },
  n: number,
  metric: Metric = "sqeuclidean",
): Fact[] {
  const { value, loss, initialValue, selected } = evaluation;
  const head =
    initialValue === undefined ? "" : ` (${formatNumber(initialValue)} from the initial elements)`;
  return facts({
    Loss:
      loss !== undefined &&
      `${formatNumber(loss)}, the ${kindOfLoss(evaluation)} ${DISTANCES[metric] ?? "distance"} to the nearest pick`,
    Value: !isLossAlone(evaluation) && formatNumber(value) + head,
    Picks: `${formatNumber(selected.length)} of ${formatNumber(n)}`,
  });
}

function targetText(result: Result): string | undefined {
  const { target, value, loss = 0, metric } = result;
  if (!target) return undefined;
  const aimedLoss = target.loss ?? loss + (value - target.value) / similarityPerDistance(metric);
  const isOnLoss = target.loss !== undefined || isLossAlone(result);
  const aim = isOnLoss
    ? `a loss of ${formatNumber(Math.max(0, aimedLoss))}`
    : formatNumber(target.value);
  return `${aim}, ${target.reached ? "reached" : "not reached"}`;
}

function parameterTexts({ parameters = {} }: Evaluation): string[] {
  return Object.entries(parameters).map(
    ([name, value]) => `${flagOf(name)} ${typeof value === "number" ? formatNumber(value) : value}`,
  );
}

export function resultFacts(result: Result): Fact[] {
  const { objective, metric, normalize, algorithm, shards, seed, exact, spent, rounds } = result;
  const last = rounds.at(-1);
  const seconds = last ? (last.startedAt - rounds[0].startedAt) / 1000 + last.seconds : 0;
  return [
    ...evaluationFacts(result, result.n, metric),
    [
      "Objective",
      [objective, metric, normalize !== "none" && normalize, ...parameterTexts(result)]
        .filter(Boolean)
        .join(", "),
    ],
    ...facts({
      Cost: result.cost !== undefined && formatNumber(result.cost),
      Spent:
        spent &&
        Object.entries(spent)
          .map(([column, total]) => `${formatNumber(total)} of ${column}`)
          .join(", "),
      Target: targetText(result),
      Certificate: certificateText(result),
      Guarantee: guaranteeText(result),
      Exact:
        exact &&
        `${exact.proven ? "proven" : "not proven"} to be centralized Greedy's picks after ${counted(exact.rounds, "map round")}`,
      Algorithm: `${algorithm}, ${counted(shards, "shard")}, seed ${seed}`,
      Work: `${counted(rounds.length, "round")} in ${formatSeconds(seconds)}, ${formatBytes(result.bytesShuffled)} shuffled`,
    }),
  ];
}

export function planFacts(plan: JobPlan): Fact[] {
  const { reducerSample, treeDepth } = plan;
  return facts({
    Objective: plan.objective,
    Input: `${counted(plan.n, "element")}, ${counted(plan.width, "feature")}`,
    Algorithm: `${plan.algorithm}, ${counted(plan.shards, "shard")}`,
    Reducers: treeDepth > 0 && counted(treeDepth, "level"),
    Sample:
      reducerSample !== undefined && `the last reducer scores on ${counted(reducerSample, "row")}`,
    Memory: `about ${formatBytes(plan.taskBytes)} for the largest task, of ${formatBytes(plan.memoryLimitBytes)} allowed`,
    Storage: `about ${formatBytes(plan.storeBytes)}, in Redis, the shared folder or the local spool`,
    Work: `about ${plan.operations.toExponential(1)} operations`,
  });
}

/**
 * A header, then a row for each pick. `align` is as `formatTable` takes it. The `losses` after the
 * picks, if given, take the place of their gains.
 */
export function pickTable(
  picks: SelectedElement[],
  losses?: number[],
): { rows: string[][]; align: string } {
  const figures = losses ?? picks.map(({ gain }) => gain);
  const formatFigure = alignedFormat(figures);
  const columns: [
    title: string,
    align: string,
    cell: (pick: SelectedElement, at: number) => string | undefined,
  ][] = [
    ["rank", "r", (_, at) => String(at + 1)],
    ["index", "r", ({ index }) => String(index)],
    [losses ? "loss" : "gain", "r", (_, at) => formatFigure(figures[at])],
    [
      "cluster size",
      "r",
      ({ clusterSize }) => (clusterSize === undefined ? undefined : formatNumber(clusterSize)),
    ],
    [
      "cluster weight",
      "r",
      ({ clusterWeight }) =>
        clusterWeight === undefined ? undefined : formatNumber(clusterWeight),
    ],
    // Last, where text of any width upsets no other column.
    ["id", "l", ({ id }) => id],
  ];
  const used = columns.filter(([, , cell]) =>
    picks.some((pick, at) => cell(pick, at) !== undefined),
  );
  return {
    rows: [
      used.map(([title]) => title),
      ...picks.map((pick, at) => used.map(([, , cell]) => cell(pick, at) ?? "")),
    ],
    align: used.map(([, align]) => align).join(""),
  };
}
