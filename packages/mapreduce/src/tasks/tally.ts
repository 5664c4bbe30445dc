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

function worthOf(workspace: Workspace, answer: Answer): Worth {
  const { elements, picks, initialValue, gains, deficit } = answer;
  const constraint = after(workspace.constraintOn(elements), positionsOf(elements, picks));
  return { value: initialValue + exactTotal(gains), deficit, unmet: constraint.unmet?.() };
}

function evaluationOf(workspace: Workspace, answer: Answer, offset: number): Evaluation {
  const { traits, initial, limits, columns } = workspace.spec;
  const { elements, picks } = answer;
  const { parameters, statistics } = workspace.context();
  const hasInitial = initial.length > 0;
  const isEmpty = !hasInitial && picks.length === 0;
  const isWeighted = traits.sumsOverRows ? statistics.hasRowWeights : statistics.itemWeights;
  const costs = workspace.costsOf(elements);
  const spent = limits.budgets.map(({ attribute }) => [
    columns[attribute],
    exactTotal(elements.attributes[attribute]),
  ]);
  const servedWeight = traits.sumsOverRows ? statistics.represented : columnWeight(statistics);
  return {
    value: answer.initialValue + exactTotal(answer.gains) + (isEmpty ? 0 : offset),
    loss: traits.hasLoss && !isEmpty ? answer.distance / servedWeight : undefined,
    unserved: isEmpty ? undefined : answer.unserved || undefined,
    initialValue: hasInitial ? answer.initialValue + offset : undefined,
    cost: costs && exactTotal(costs),
    spent: spent.length > 0 ? Object.fromEntries(spent) : undefined,
    parameters: parameters as Evaluation["parameters"],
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
    (choice, place): Answer => ({ ...choice, ...totals[place] }),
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
