// Exact gains on the whole input: mappers score the finalists on their shards, and a `tally` task
// adds those scores up.

import {
  addAll,
  ClusterCenters,
  type Clusters,
  type Oracle,
  type Problem,
  spaceOf,
  sum,
  take,
} from "@greedi/core";
import { represented, type Traits } from "../spec.ts";
import { type Choice, positionsOf, type Workspace } from "./workspace.ts";
import { WorstServed, worstServedSuffix } from "./worst-served.ts";

export const OWNERS_SUFFIX = ".owners";

export interface Finalist {
  blob: string;
  /** Only this many of its picks. */
  length?: number;
}

export interface ScoreWork {
  finalists: Finalist[];
  /** The parts of the represented rows. An objective that does not sum over them needs none. */
  parts: number[];
  /** Also keep what a pass of medoid moves needs. */
  forMedoids: boolean;
  /** Also keep this many of the rows that each finalist serves worst. */
  worstServed?: number;
}

/** One finalist on some rows. The arrays have an entry for each pick, or else none. */
export interface ScoreSums {
  initialValue: number;
  gains: Float64Array;
  deficit?: number;
  /** The weighted sum of the rows' distances, and the number of rows that no pick can serve. */
  distance: number;
  unserved: number;
  sizes: Float64Array;
  weights: Float64Array;
  centerSums: Float64Array;
  /**
   * For a minimax objective, whose gains do not add up over the rows: the deficit before the first
   * pick and after each one.
   */
  worst?: Float64Array;
}

export function readFinalists(workspace: Workspace, finalists: Finalist[]): Choice[] {
  const choices = workspace.readAll<Choice>(finalists.map(({ blob }) => blob));
  return choices.map(({ elements, picks }, place) => {
    const kept = picks.slice(0, finalists[place].length);
    if (kept.length === elements.rows.count) return { elements, picks: kept };
    return { elements: take(elements, positionsOf(elements, kept)), picks: kept };
  });
}

function added(a: Float64Array, b: Float64Array): Float64Array {
  return a.map((value, place) => value + b[place]);
}

/** The sums on two sets of rows together. */
export function addSums(a: ScoreSums | undefined, b: ScoreSums): ScoreSums {
  if (!a) return b;
  return {
    initialValue: a.initialValue + b.initialValue,
    gains: added(a.gains, b.gains),
    deficit: a.deficit === undefined ? undefined : a.deficit + (b.deficit as number),
    distance: a.distance + b.distance,
    unserved: a.unserved + b.unserved,
    sizes: added(a.sizes, b.sizes),
    weights: added(a.weights, b.weights),
    centerSums: added(a.centerSums, b.centerSums),
    worst: a.worst?.map((deficit, place) => Math.max(deficit, b.worst?.[place] ?? 0)),
  };
}

/** Adds the picks, and returns the deficit before the first of them and after each one. */
function deficitsAlong(oracle: Oracle, picks: number[]): Float64Array {
  const deficits = new Float64Array(picks.length + 1);
  for (let place = 0; place <= picks.length; place++) {
    if (place > 0) oracle.add(picks[place - 1]);
    deficits[place] = oracle.deficit?.() as number;
  }
  return deficits;
}

function scoreOne(
  { oracle, initial }: Problem,
  picks: number[],
  { clusters: hasClusters, isMinimax }: Traits,
): { sums: ScoreSums; clusters?: Clusters } {
  oracle.reset();
  const initialValue = sum(addAll(oracle, initial));
  const worst = isMinimax ? deficitsAlong(oracle, picks) : undefined;
  const gains = Float64Array.from(worst ? [] : addAll(oracle, picks));
  const clustering = hasClusters ? oracle.clustering : undefined;
  const clusters = clustering?.clusters(initial.length, picks.length);
  const none = new Float64Array();
  const { distance = 0, unserved = 0, sizes = none, weights = none } = clusters ?? {};
  const deficit = oracle.deficit?.();
  return {
    sums: {
      initialValue,
      gains,
      deficit,
      distance,
      unserved,
      sizes,
      weights,
      centerSums: none,
      worst,
    },
    clusters,
  };
}

export function score(workspace: Workspace, work: ScoreWork): null {
  const { finalists, parts, forMedoids, worstServed } = work;
  const { spec, arena } = workspace;
  const choices = readFinalists(workspace, finalists);
  const elements = workspace.candidates(choices.map((choice) => choice.elements));
  const centers = choices.map(({ picks }) =>
    forMedoids ? new ClusterCenters(spaceOf(workspace.context()), picks.length) : undefined,
  );
  const worst = worstServed ? choices.map(() => new WorstServed(worstServed)) : [];
  const totals: ScoreSums[] = [];
  const allOwners = choices.map((): Int32Array[] => []);
  const everyone = sum(represented(spec).sizes);

  function scorePart(part?: number): void {
    const shard = part === undefined ? undefined : workspace.part(represented(spec), part);
    const rows = shard && workspace.demandRows(shard);
    const demand = rows ? [{ count: rows.count, weight: 1, load: () => rows }] : [];
    const problem = workspace.problem(elements, demand, {}, rows && rows.count / everyone);
    for (const [place, { picks }] of choices.entries()) {
      const positions = positionsOf(elements, picks);
      const { sums, clusters } = scoreOne(problem, positions, spec.traits);
      totals[place] = addSums(totals[place], sums);
      if (!shard || !rows || !clusters) continue;
      worst[place]?.offer(
        shard,
        problem.oracle.clustering?.distances() as Float64Array,
        rows.weights,
      );
      if (!forMedoids) continue;
      centers[place]?.add(rows, clusters.owners);
      allOwners[place].push(clusters.owners);
    }
  }

  for (const part of parts.length > 0 ? parts : [undefined]) {
    workspace.borrowing(() => arena.scoped(() => scorePart(part)));
  }
  workspace.write(
    totals.map((sums, place) => ({ ...sums, centerSums: centers[place]?.sums ?? sums.centerSums })),
  );
  if (forMedoids) workspace.write(allOwners, OWNERS_SUFFIX);
  for (const [place, rows] of worst.entries()) {
    workspace.writeChoice(rows.finish(), worstServedSuffix(place));
  }
  return null;
}
