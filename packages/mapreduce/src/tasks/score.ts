// Exact gains on the whole input: mappers score the finalists on their shards, and a reducer adds those up.

import {
  addAll,
  best,
  ClusterCenters,
  type Elements,
  isFeasible,
  spaceOf,
  sum,
  take,
} from "@greedi/core";
import { ExactSum } from "@greedi/kernels";
import type { Evaluation } from "../result.ts";
import { type JobSpec, represented } from "../spec.ts";
import { type Choice, positionsOf, type Workspace } from "./workspace.ts";

export const OWNERS_SUFFIX = ".owners";

export interface Finalist {
  blob: string;
  /** Only this many of its picks. */
  length?: number;
}

export interface ScoreWork {
  finalists: Finalist[];
  /** Of the represented rows. An objective that does not sum over them needs none. */
  parts: number[];
  /** Also keep what a pass of medoid moves needs. */
  forMedoids: boolean;
}

/** One finalist on some rows. Every field adds up over the rows. */
export interface ScoreSums {
  initialValue: number;
  gains: Float64Array;
  distance: number;
  sizes: Float64Array;
  centerSums: Float64Array;
}

export type Answer = Choice & ScoreSums;

function readFinalists(workspace: Workspace, finalists: Finalist[]): Choice[] {
  return workspace
    .readAll<Choice>(finalists.map(({ blob }) => blob))
    .map(({ elements, picks }, place) => {
      const kept = picks.slice(0, finalists[place].length);
      return { elements: take(elements, positionsOf(elements, kept)), picks: kept };
    });
}

function addInto(total: Float64Array, values: ArrayLike<number>): void {
  for (let i = 0; i < total.length; i++) total[i] += values[i];
}

export function score(workspace: Workspace, { finalists, parts, forMedoids }: ScoreWork): null {
  const { spec, arena } = workspace;
  const choices = readFinalists(workspace, finalists);
  const elements = workspace.candidates(choices.map((choice) => choice.elements));
  const centers = choices.map(({ picks }) =>
    forMedoids ? new ClusterCenters(spaceOf(workspace.context()), picks.length) : undefined,
  );
  const scores = choices.map(({ picks }) => ({
    initialValue: 0,
    gains: new Float64Array(picks.length),
    distance: 0,
    sizes: new Float64Array(spec.traits.clusters ? picks.length : 0),
  }));
  const allOwners = choices.map((): Int32Array[] => []);
  const everyone = sum(represented(spec).sizes);

  for (const part of parts.length > 0 ? parts : [undefined]) {
    const rows = part === undefined ? undefined : workspace.part(represented(spec), part).rows;
    arena.scoped(() => {
      const demand = rows ? [{ count: rows.count, weight: 1, load: () => rows }] : [];
      const { oracle, initial } = workspace.problem(
        elements,
        demand,
        {},
        rows && rows.count / everyone,
      );
      for (const [place, { picks }] of choices.entries()) {
        const total = scores[place];
        oracle.reset();
        total.initialValue += sum(addAll(oracle, initial));
        addInto(total.gains, addAll(oracle, positionsOf(elements, picks)));
        if (!rows || !spec.traits.clusters || !oracle.clustering) continue;
        const { owners, sizes, distance } = oracle.clustering.clusters(
          initial.length,
          picks.length,
        );
        total.distance += distance;
        addInto(total.sizes, sizes);
        centers[place]?.add(rows, owners);
        allOwners[place].push(owners);
      }
    });
  }
  workspace.write(
    scores.map(
      (total, place): ScoreSums => ({
        ...total,
        centerSums: centers[place]?.sums ?? new Float64Array(),
      }),
    ),
  );
  if (forMedoids) workspace.write(allOwners, OWNERS_SUFFIX);
  return null;
}

/** The picks' total in each budget's column. */
function spentOn({ limits, columns }: JobSpec, picks: Elements): Evaluation["spent"] {
  const totals = limits.budgets.map(({ attribute }) => {
    const total = new ExactSum();
    for (const cost of picks.attributes[attribute]) total.add(cost);
    return [columns[attribute], total.value];
  });
  return totals.length > 0 ? Object.fromEntries(totals) : undefined;
}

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
  feasible: boolean;
}

export function tally(workspace: Workspace, { finalists, scores, only }: TallyWork): Tally {
  const { spec } = workspace;
  const totals = workspace.read<ScoreSums[]>(scores[0]).map((first): ScoreSums => {
    const { gains, sizes, centerSums } = first;
    return { ...first, gains: gains.slice(), sizes: sizes.slice(), centerSums: centerSums.slice() };
  });
  for (const name of scores.slice(1)) {
    for (const [place, part] of workspace.read<ScoreSums[]>(name).entries()) {
      totals[place].initialValue += part.initialValue;
      totals[place].distance += part.distance;
      for (const field of ["gains", "sizes", "centerSums"] as const)
        addInto(totals[place][field], part[field]);
    }
  }
  const { hasLoss, clusters } = spec.traits;
  // Where the value is a large constant less the loss, only the loss has the digits to compare by.
  const merits = totals.map(({ gains, distance }, place) => ({
    place,
    value: hasLoss ? -distance : sum(gains),
  }));
  const winner = only ?? best(merits).place;
  const total = totals[winner];
  const [{ elements, picks }] = readFinalists(workspace, [finalists[winner]]);
  workspace.write({ elements, picks, ...total } satisfies Answer);
  const hasInitial = spec.initial.length > 0;
  return {
    winner,
    feasible: isFeasible(workspace.constraintOn(elements), positionsOf(elements, picks)),
    evaluation: {
      value: total.initialValue + sum(total.gains),
      loss:
        hasLoss && (hasInitial || picks.length > 0)
          ? total.distance / sum(represented(spec).sizes)
          : undefined,
      initialValue: hasInitial ? total.initialValue : undefined,
      parameters: workspace.context().parameters as Evaluation["parameters"],
      spent: spentOn(spec, elements),
      selected: picks.map((index, rank) => ({
        index,
        gain: total.gains[rank],
        clusterSize: clusters ? total.sizes[rank] : undefined,
      })),
    },
  };
}
