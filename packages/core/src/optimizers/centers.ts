// The optimizers of an objective that is judged by its worst-served row.

import type { Clustering, Oracle } from "../oracle.ts";
import { type Optimizer, type Picks, POSITIVE, stopOf } from "./greedy.ts";
import { type Move, makeMoves } from "./moves.ts";
import { type Problem, solutionOf } from "./problem.ts";
import { compare, type Solution } from "./solution.ts";

/** A cluster's centre is found after a few of its members in the plane, and a few dozen beyond. */
const MOST_WITNESSES = 32;
const MOST_SWEEPS = 20;

export interface CenterOracle extends Oracle {
  clustering: Clustering;
  deficit(): number;
  /** The distance from a candidate to a demand row. */
  distanceTo(candidate: number, row: number): number;
}

/** The first of the items with the least measure, or -1 if every measure is infinite. */
function leastOf(items: Iterable<number>, measure: (item: number) => number): [number, number] {
  let leader = -1;
  let least = Number.POSITIVE_INFINITY;
  for (const item of items) {
    const value = measure(item);
    if (value >= least) continue;
    leader = item;
    least = value;
  }
  return [leader, least];
}

/**
 * Farthest-first traversal (Gonzalez, 1985): each pick is the candidate nearest to the row that is
 * served worst, which is that row itself if it may be picked.
 */
export const farthestFirst: Optimizer = (anyOracle, constraint, { among, floor = POSITIVE }) => {
  const oracle = anyOracle as CenterOracle;
  const chosen: Picks = { picks: [], gains: [] };
  /** Rows that no candidate can serve better. Candidates only drop out, so that stays true. */
  const settled = new Set<number>();
  let open = Array.from(among);
  let hasRefused = false;

  function nextPick(): number | undefined {
    const distances = oracle.clustering.distances();
    for (const row of settled) distances[row] = 0;
    while (open.length > 0) {
      let worst = 0;
      for (let row = 1; row < distances.length; row++)
        if (distances[row] > distances[worst]) worst = row;
      if (!(distances[worst] > 0)) break;
      const [nearest, distance] = leastOf(open, (candidate) => oracle.distanceTo(candidate, worst));
      if (distance < distances[worst]) return nearest;
      settled.add(worst);
      distances[worst] = 0;
    }
    return floor <= 0 ? open[0] : undefined;
  }

  let deficit = oracle.deficit();
  for (let pick: number | undefined; !constraint.isFull?.(); ) {
    const allowed = open.filter((candidate) => constraint.allows(candidate));
    hasRefused ||= allowed.length < open.length;
    open = allowed;
    pick = nextPick();
    if (pick === undefined) break;
    open.splice(open.indexOf(pick), 1);
    oracle.add(pick);
    constraint.add(pick);
    const before = deficit;
    deficit = oracle.deficit();
    chosen.picks.push(pick);
    chosen.gains.push(before - deficit);
  }
  return { ...chosen, stop: stopOf(constraint, hasRefused, among.length - chosen.picks.length) };
};

/**
 * The candidate whose farthest member of a cluster is nearest. It is judged on a few members only,
 * the witnesses, and each time that another member turns out farther, that one becomes a witness.
 */
function centerOf(
  oracle: CenterOracle,
  members: number[],
  pick: number,
  open: Uint32Array,
): number {
  const farthestFrom = (candidate: number): [number, number] => {
    const [member, negated] = leastOf(members, (row) => -oracle.distanceTo(candidate, row));
    return [member, -negated];
  };
  let [witness, radius] = farthestFrom(pick);
  let center = pick;
  /** Each hopeful candidate's distance to its farthest witness. */
  const reach = new Map<number, number>();
  for (const candidate of open) {
    const distance = oracle.distanceTo(candidate, witness);
    if (distance < radius) reach.set(candidate, distance);
  }
  for (let count = 1; count < MOST_WITNESSES && reach.size > 0; count++) {
    const [tried] = leastOf(reach.keys(), (candidate) => reach.get(candidate) as number);
    const [member, distance] = farthestFrom(tried);
    if (distance < radius) [center, radius] = [tried, distance];
    witness = member;
    for (const [candidate, before] of reach) {
      const now = Math.max(before, oracle.distanceTo(candidate, witness));
      if (now < radius) reach.set(candidate, now);
      else reach.delete(candidate);
    }
  }
  return center;
}

/** Moves each pick to the centre of its cluster, for as long as that helps the worst row. */
export function recenter(problem: Problem, start: number[]): Solution {
  const oracle = problem.oracle as CenterOracle;
  let best = solutionOf(problem, start);
  for (let sweep = 0; sweep < MOST_SWEEPS; sweep++) {
    const { picks } = best;
    const { owners } = oracle.clustering.clusters(problem.initial.length, picks.length);
    const members = picks.map((): number[] => []);
    for (const [row, owner] of owners.entries()) if (owner >= 0) members[owner].push(row);
    const taken = new Set(picks);
    const moves: Move[] = [];
    for (const [place, pick] of picks.entries()) {
      if (members[place].length === 0) continue;
      const to = centerOf(oracle, members[place], pick, problem.open);
      if (!taken.has(to)) moves.push({ place, to });
      taken.add(to);
    }
    if (moves.length === 0) break;
    // No cluster grows, so a sweep that leaves the worst row as it was may still help the next.
    const moved = solutionOf(problem, makeMoves(problem.newConstraint, picks, moves));
    if (compare(moved, best) < 0 || moved.picks.every((pick, at) => pick === picks[at])) break;
    best = moved;
  }
  return best;
}
