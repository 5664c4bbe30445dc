// Moves each pick to the member of its cluster that is nearest to the cluster's centre.

import {
  ClusterCenters,
  type Elements,
  makeMoves,
  positions,
  spaceOf,
  take,
  takeIndexed,
  union,
} from "@greedi/core";
import { OWNERS_SUFFIX } from "./score.ts";
import { blockElements } from "./score-cells.ts";
import type { Answer } from "./tally.ts";
import { type Choice, indicesOf, positionsOf, type Workspace } from "./workspace.ts";

export interface NominateWork {
  answer: string;
  /** The score task for these shards, and the answer's place among its finalists. */
  score: string;
  winner: number;
  parts: number[];
}

/** For each cluster, the index of the nearest member seen and its distance. */
interface Nominees {
  elements: Elements;
  indices: Int32Array;
  distances: Float64Array;
}

/** Finds the member of each cluster that is nearest to its centre. */
export class Contest {
  readonly #indices: Int32Array;
  readonly #distances: Float64Array;
  readonly #kept: Elements[] = [];

  constructor(clusters: number) {
    this.#indices = new Int32Array(clusters).fill(-1);
    this.#distances = new Float64Array(clusters).fill(Number.POSITIVE_INFINITY);
  }

  /** Entry i is the element `indices[i]`, for the cluster `clusters[i]`. -1 in either is none. */
  enter(clusters: ArrayLike<number>, indices: ArrayLike<number>, distances: Float64Array): void {
    const leaders = this.#indices;
    const leads = this.#distances;
    for (let entry = 0; entry < clusters.length; entry++) {
      const cluster = clusters[entry];
      const index = indices[entry];
      const distance = distances[entry];
      if (cluster < 0 || index < 0 || distance > leads[cluster]) continue;
      if (distance === leads[cluster] && index >= leaders[cluster]) continue;
      leaders[cluster] = index;
      leads[cluster] = distance;
    }
  }

  /** Holds on to those of these elements that lead so far. */
  keep(elements: Elements): void {
    this.#kept.push(takeIndexed(elements, this.#indices));
  }

  finish(): Nominees {
    const elements = union(this.#kept.map((kept) => takeIndexed(kept, this.#indices)));
    return { elements, indices: this.#indices, distances: this.#distances };
  }
}

export function nominate(workspace: Workspace, work: NominateWork): null {
  const { weights, centerSums } = workspace.read<Answer>(work.answer);
  const allOwners = workspace.read<Int32Array[][]>(work.score + OWNERS_SUFFIX)[work.winner];
  const centers = new ClusterCenters(spaceOf(workspace.context()), weights.length);
  centers.sums.set(centerSums);
  centers.settle(weights);
  const contest = new Contest(weights.length);
  for (const [place, part] of work.parts.entries()) {
    workspace.borrowing(() => {
      const shard = workspace.spec.cells
        ? blockElements(workspace, part)
        : workspace.part(workspace.spec.input, part);
      const owners = allOwners[place];
      contest.enter(owners, shard.index, centers.distances(shard.rows, owners));
      contest.keep(shard);
    });
  }
  workspace.write(contest.finish());
  return null;
}

/** Makes each move that keeps the picks feasible, and returns how many it made. */
export function move(workspace: Workspace, work: { answer: string; nominees: string[] }): number {
  const answer = workspace.read<Choice>(work.answer);
  const contest = new Contest(answer.picks.length);
  for (const name of work.nominees) {
    const { elements, indices, distances } = workspace.read<Nominees>(name);
    contest.enter(positions(indices.length), indices, distances);
    contest.keep(elements);
  }
  const { elements: nominated, indices } = contest.finish();
  const elements = union([answer.elements, nominated]);
  const newConstraint = workspace.constraintOn(elements);
  const start = positionsOf(elements, answer.picks);
  const isTaken = new Set([...start, ...positionsOf(elements, workspace.spec.initial)]);
  const wanted = positionsOf(elements, Array.from(indices))
    .map((to, place) => ({ place, to }))
    .filter(({ to }) => to >= 0 && !isTaken.has(to));
  const picks = makeMoves(newConstraint, start, wanted);
  workspace.write({
    elements: take(elements, picks),
    picks: indicesOf(elements, picks),
  } satisfies Choice);
  return picks.filter((pick, place) => pick !== start[place]).length;
}
