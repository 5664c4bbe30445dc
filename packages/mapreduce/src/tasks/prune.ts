// Sample&Prune's mapper: drops the elements that no longer clear the threshold, and sends a sample
// of the rest.
import { after, boundGains, forEachReady, positionOf, restart, take } from "@greedi/core";
import { loadProblem } from "./load-problem.ts";
import type { Choice, Workspace } from "./workspace.ts";

export const RANKS_SUFFIX = ".ranks";

export interface PruneWork {
  shard: number;
  k?: number;
  /** The solution so far. */
  from?: string;
  /**
   * This shard's task of the round before. The first round has none, and only finds the highest
   * rank.
   */
  previous?: string;
  ranking: number;
  least: number;
  /** The most elements to send. */
  draws: number;
}

export interface Pruned {
  count: number;
  /** Whether elements that clear the threshold were left unsent. */
  hasMore: boolean;
  /** No feasible element ranks higher. -1 if there is none. */
  highest: number;
}

export function prune(workspace: Workspace, work: PruneWork): Pruned {
  const { elements, problem, start, own } = loadProblem(workspace, {
    ...work,
    demand: { kind: "sample" },
  });
  const { oracle } = problem;
  const { index } = own as NonNullable<typeof own>;
  const divisors = problem.rankings[work.ranking];
  const taken = new Set([...problem.initial, ...start]);
  const constraint = after(problem.newConstraint, start);
  restart(problem, start);

  // Upper bounds on the ranks, which stay true from round to round. Elements out of the running
  // have -1.
  const ranks = work.previous
    ? workspace.read<Float64Array>(work.previous + RANKS_SUFFIX).slice()
    : new Float64Array(index.length).fill(Number.POSITIVE_INFINITY);
  const rowOf = new Uint32Array(problem.size);
  const due: number[] = [];
  for (let row = 0; row < index.length; row++) {
    if (ranks[row] < 0) continue;
    const candidate = positionOf(elements.index, index[row]);
    rowOf[candidate] = row;
    if (taken.has(candidate) || !constraint.allows(candidate)) ranks[row] = -1;
    else if (ranks[row] >= work.least) due.push(candidate);
  }
  const clears = (candidate: number, gain: number): boolean => {
    const row = rowOf[candidate];
    ranks[row] = Math.min(ranks[row], gain / (divisors?.[candidate] ?? 1));
    return ranks[row] >= work.least;
  };
  const bounds = new Float64Array(problem.size);
  boundGains(oracle, due, bounds);
  const hopeful = due
    .filter((candidate) => clears(candidate, bounds[candidate]))
    .map((candidate) => ({ candidate, order: workspace.random() }))
    .sort((a, b) => a.order - b.order)
    .map(({ candidate }) => candidate);

  const sent: number[] = [];
  let tried = 0;
  while (sent.length < work.draws && tried < hopeful.length) {
    const next = hopeful.slice(tried, tried + work.draws - sent.length);
    forEachReady(oracle, next, (candidate) => {
      if (clears(candidate, oracle.gain(candidate))) sent.push(candidate);
    });
    tried += next.length;
  }
  workspace.write({ elements: take(elements, sent), picks: [] } satisfies Choice);
  workspace.write(ranks, RANKS_SUFFIX);
  return {
    count: sent.length,
    hasMore: tried < hopeful.length,
    highest: ranks.reduce((most, rank) => Math.max(most, rank), -1),
  };
}
