// Moves each pick to the member of its cluster that is nearest to the cluster's centre.

import { ClusterCenters, type Elements, makeMoves, spaceOf, take, union } from "@greedi/core";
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

class Contest {
  readonly #indices: Int32Array;
  readonly #distances: Float64Array;
  readonly #seen: Elements[] = [];

  constructor(clusters: number) {
    this.#indices = new Int32Array(clusters).fill(-1);
    this.#distances = new Float64Array(clusters).fill(Number.POSITIVE_INFINITY);
  }

  enter(cluster: number, index: number, distance: number): void {
    const lead = this.#distances[cluster];
    if (distance > lead || (distance === lead && index >= this.#indices[cluster])) return;
    this.#indices[cluster] = index;
    this.#distances[cluster] = distance;
  }

  /** Holds on to the leaders, which are among these elements or those held before. */
  keep(elements: Elements): Nominees {
    const leaders = Array.from(this.#indices);
    const leadersOf = (source: Elements): Elements =>
      take(
        source,
        positionsOf(source, leaders).filter((position) => position >= 0),
      );
    this.#seen[0] = union([...this.#seen, elements].map(leadersOf));
    return { elements: this.#seen[0], indices: this.#indices, distances: this.#distances };
  }
}

export function nominate(workspace: Workspace, work: NominateWork): null {
  const { weights, centerSums } = workspace.read<Answer>(work.answer);
  const allOwners = workspace.read<Int32Array[][]>(work.score + OWNERS_SUFFIX)[work.winner];
  const centers = new ClusterCenters(spaceOf(workspace.context()), weights.length);
  centers.sums.set(centerSums);
  centers.settle(weights);
  const contest = new Contest(weights.length);
  let nominees: Nominees | undefined;
  for (const [place, part] of work.parts.entries()) {
    const shard = workspace.spec.cells
      ? blockElements(workspace, part)
      : workspace.part(workspace.spec.input, part);
    const owners = allOwners[place];
    const distances = centers.distances(shard.rows, owners);
    for (let row = 0; row < owners.length; row++) {
      if (owners[row] >= 0) contest.enter(owners[row], shard.index[row], distances[row]);
    }
    nominees = contest.keep(shard);
  }
  workspace.write(nominees);
  return null;
}

/** Makes each move that keeps the picks feasible, and returns how many it made. */
export function move(workspace: Workspace, work: { answer: string; nominees: string[] }): number {
  const answer = workspace.read<Answer>(work.answer);
  const contest = new Contest(answer.picks.length);
  let winners: Nominees | undefined;
  for (const name of work.nominees) {
    const { elements, indices, distances } = workspace.read<Nominees>(name);
    for (const [cluster, index] of indices.entries())
      if (index >= 0) contest.enter(cluster, index, distances[cluster]);
    winners = contest.keep(elements);
  }
  const { elements: nominated, indices } = winners as Nominees;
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
