// Adds up the scores of the finalists, and reports on the best of them.
import { after, best, columnWeight, exactTotal, isFeasible, sum, type Worth } from "@greedi/core";
import { fingerprintOf } from "../fingerprint.ts";
import type { Evaluation } from "../result.ts";
import { addSums, type Finalist, readFinalists, type ScoreSums } from "./score.ts";
import { type Choice, positionsOf, type Workspace } from "./workspace.ts";

/** What a tally stores. */
export type Answer = Choice & ScoreSums;

export interface TallyWork {
  finalists: Finalist[];
  /** The score tasks, in order, so that the sums do not depend on timing. */
  scores: string[];
  /** Report on this finalist. Default: the best. */
  only?: number;
}

export interface Tally {
  winner: number;
  evaluation: Evaluation;
  worth: Worth;
  fingerprint: string;
  /** Whether it meets every constraint, lower quotas included. */
  feasible: boolean;
  /** What the objective's `offset` added to the value. */
  offset: number;
}

/** The rows' total weight, or the columns' for a matrix. */
function servedWeight(workspace: Workspace): number {
  const { statistics } = workspace.context();
  return workspace.spec.traits.sumsOverRows ? statistics.represented : columnWeight(statistics);
}

/** A minimax objective's gains are the falls in its worst row's deficit. */
function withMinimaxGains(workspace: Workspace, sums: ScoreSums): ScoreSums {
  const { worst } = sums;
  if (!worst) return sums;
  return {
    ...sums,
    initialValue: (workspace.ceiling() as number) - worst[0],
    gains: worst.slice(1).map((deficit, place) => worst[place] - deficit),
    deficit: worst[worst.length - 1],
  };
}

function lossOf(workspace: Workspace, { worst, distance, deficit }: Answer): number {
  const { valuePerLoss = 1 } = workspace.spec.traits;
  return worst ? (deficit as number) / valuePerLoss : distance / servedWeight(workspace);
}

function worthOf(workspace: Workspace, answer: Answer): Worth {
  const { elements, picks, initialValue, gains, deficit } = answer;
  const constraint = after(workspace.constraintOn(elements), positionsOf(elements, picks));
  return { value: initialValue + exactTotal(gains), deficit, unmet: constraint.unmet?.() };
}

function evaluationOf(workspace: Workspace, answer: Answer, offset: number): Evaluation {
  const { traits, initial, limits, columns, settings } = workspace.spec;
  const { weights, within, scores } = settings;
  const { elements, picks } = answer;
  const { parameters, statistics } = workspace.context();
  const hasInitial = initial.length > 0;
  const isEmpty = !hasInitial && picks.length === 0;
  const isWeighted = traits.sumsOverRows ? weights : statistics.itemWeights && !traits.isMinimax;
  const costs = workspace.costsOf(elements);
  const spent = limits.budgets.map(({ attribute }) => [
    columns[attribute],
    exactTotal(elements.attributes[attribute]),
  ]);
  return {
    value: answer.initialValue + exactTotal(answer.gains) + (isEmpty ? 0 : offset),
    loss: traits.hasLoss && !isEmpty ? lossOf(workspace, answer) : undefined,
    unserved: isEmpty ? undefined : answer.unserved || undefined,
    initialValue: hasInitial ? answer.initialValue + offset : undefined,
    cost: costs && exactTotal(costs),
    spent: spent.length > 0 ? Object.fromEntries(spent) : undefined,
    parameters: {
      ...parameters,
      weights: weights?.name,
      within: within?.name,
      scores: scores?.name,
    } as Evaluation["parameters"],
    selected: picks.map((index, rank) => ({
      index,
      gain: answer.gains[rank] + (rank === 0 && !hasInitial ? offset : 0),
      clusterSize: traits.clusters ? answer.sizes[rank] : undefined,
      clusterWeight: traits.clusters && isWeighted ? answer.weights[rank] : undefined,
    })),
  };
}

function offsetOf(workspace: Workspace): number {
  const context = workspace.context();
  return sum(
    workspace.terms.map(({ objective, weight }) => weight * (objective.offset?.(context) ?? 0)),
  );
}

export function tally(workspace: Workspace, { finalists, scores, only }: TallyWork): Tally {
  const totals: ScoreSums[] = [];
  for (const name of scores) {
    for (const [place, sums] of workspace.read<ScoreSums[]>(name).entries()) {
      totals[place] = addSums(totals[place], sums);
    }
  }
  const answers = readFinalists(workspace, finalists).map(
    (choice, place): Answer => ({ ...choice, ...withMinimaxGains(workspace, totals[place]) }),
  );
  const worths = answers.map((answer) => worthOf(workspace, answer));
  const winner = only ?? worths.indexOf(best(worths));
  const answer = answers[winner];
  workspace.write(answer);
  const { elements, picks } = answer;
  const fits = isFeasible(workspace.constraintOn(elements), positionsOf(elements, picks));
  const offset = offsetOf(workspace);
  return {
    winner,
    evaluation: evaluationOf(workspace, answer, offset),
    worth: worths[winner],
    fingerprint: fingerprintOf(elements),
    feasible: fits && !worths[winner].unmet,
    offset,
  };
}
