// Greedy on a shard, on other tasks' picks, or on both: every algorithm's mapper and reducer.
import {
  best,
  type Effort,
  type Elements,
  extending,
  farthestFirst,
  lazyGreedy,
  type Optimizer,
  type Problem,
  positionOf,
  recenter,
  restart,
  type Solution,
  solutionOf,
  solve,
  stochasticGreedy,
  swapSweep,
  take,
} from "@greedi/core";
import { loadProblem, type Sources } from "./load-problem.ts";
import { type Choice, indicesOf, positionsOf, type Workspace } from "./workspace.ts";

export interface SelectWork extends Sources {
  effort?: Effort;
  /** A blob whose picks are one more solution, valued as the task's own are. */
  rival?: string;
  /** Run only the ranking at this place. */
  ranking?: number;
  /** Sample&Prune: take only what ranks at least this high. */
  least?: number;
  /** Default: every solution's picks. `fresh` leaves out the pools and the picks started from. */
  keep?: "fresh" | "all";
  /** Also store the solutions of the rankings that lost, each in a blob of its own. */
  storesEachRanking?: boolean;
}

/** A solution without its picks. Its worth is what the task added, on the task's own demand. */
export interface Outcome extends Omit<Solution, "picks"> {
  /** How many it has, those that the task started from included. */
  picks: number;
  /** The place of the ranking that found it, if one did. */
  ranking?: number;
}

/** The best solution of a task. */
export interface Selected extends Outcome {
  /** The elements stored. */
  count: number;
  /** The other rankings' solutions, with the suffixes of their blobs. */
  others?: (Outcome & { suffix: string })[];
}

function optimizerOf(workspace: Workspace, work: SelectWork): Optimizer {
  const { stochastic, traits } = workspace.spec;
  if (traits.isMinimax) return farthestFirst;
  const { k } = workspace.limits(work);
  return stochastic && k ? stochasticGreedy(k, stochastic, workspace.random) : lazyGreedy;
}

/** The rival as a solution, unless a cheap bound shows that it is worse than the leader. */
function rivalSolution(problem: Problem, picks: number[], leader: Solution): Solution[] {
  restart(problem);
  const most = problem.oracle.bounds?.ofAll?.(picks) ?? Number.POSITIVE_INFINITY;
  return most >= leader.value || leader.unmet ? [solutionOf(problem, picks)] : [];
}

function isSame(a: Solution, b: Solution): boolean {
  return a.picks.length === b.picks.length && a.picks.every((pick, at) => pick === b.picks[at]);
}

/** The positions of the solutions' picks that are in none of the pools. */
function freshPicks(elements: Elements, solutions: Solution[], pools: Choice[]): number[] {
  const isFresh = (pick: number): boolean =>
    pools.every((pool) => positionOf(pool.elements.index, elements.index[pick]) < 0);
  return solutions.flatMap(({ picks }) => picks).filter(isFresh);
}

export function select(workspace: Workspace, work: SelectWork): Selected {
  const { rival, pools = [], ranking, keep } = work;
  const sources = { ...work, pools: rival ? [...pools, rival] : pools };
  const { elements, problem, start, given } = loadProblem(workspace, sources);
  const rest = extending(problem, start);
  if (ranking !== undefined) rest.rankings = [rest.rankings[ranking]];
  rest.floor = work.least ?? rest.floor;

  const optimizer = optimizerOf(workspace, work);
  const solutions = solve(rest, optimizer, work.effort ?? "once", workspace.random);
  const ranked = solutions.slice(0, rest.rankings.length);
  if (rival) {
    const picks = positionsOf(elements, given[given.length - 1].picks);
    solutions.push(...rivalSolution(rest, picks, best(solutions)));
  }

  const store = (solution: Solution, kept: Elements, suffix?: string): Outcome => {
    const picks = indicesOf(elements, [...start, ...solution.picks]);
    workspace.writeChoice({ elements: kept, picks }, suffix);
    const place = ranked.indexOf(solution);
    return {
      ...solution,
      picks: picks.length,
      ranking: place < 0 ? undefined : (ranking ?? place),
    };
  };
  const chosen =
    keep === "fresh"
      ? freshPicks(elements, solutions, work.from ? given.slice(1) : given)
      : [...start, ...solutions.flatMap(({ picks }) => picks)];
  const kept = keep === "all" ? elements : take(elements, chosen);
  const winner = best(solutions);
  const hasRivals = work.storesEachRanking && ranked.length > 1;
  const losers = hasRivals ? ranked.filter((solution) => !isSame(solution, winner)) : [];
  const others = losers.map((solution, place) => {
    const suffix = `.other-${place}`;
    return { ...store(solution, take(elements, [...start, ...solution.picks]), suffix), suffix };
  });
  return { ...store(winner, kept), count: kept.rows.count, others: hasRivals ? others : undefined };
}

/** One sweep of swaps, starting from the picks of `from`. */
export function swap(workspace: Workspace, work: Sources): Selected {
  const { elements, problem, start } = loadProblem(workspace, work);
  const improve = workspace.spec.traits.isMinimax ? recenter : swapSweep;
  const { picks, ...worth } = improve(problem, start);
  const choice = { elements: take(elements, picks), picks: indicesOf(elements, picks) };
  workspace.writeChoice(choice);
  return { ...worth, count: picks.length, picks: picks.length };
}
