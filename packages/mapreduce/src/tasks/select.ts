// Greedy on a shard, on other tasks' picks, or on both: the mapper and the reducer of every algorithm.
import {
  best,
  type Effort,
  type Elements,
  extending,
  lazyGreedy,
  positionOf,
  restart,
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
  /** Sample&Prune: take only what ranks at least this high in this one ranking. */
  threshold?: { ranking: number; least: number };
  /** What to store. Default: every solution's picks. `fresh` leaves out the pools and the picks started from. */
  keep?: "fresh" | "all";
}

export interface Selected {
  /** The elements stored. */
  count: number;
  /** The size of the best solution, and what the task added to the value on its own demand. */
  picks: number;
  value: number;
}

function store(
  workspace: Workspace,
  elements: Elements,
  kept: Elements,
  picks: number[],
  value: number,
): Selected {
  workspace.write({ elements: kept, picks: indicesOf(elements, picks) } satisfies Choice);
  return { count: kept.rows.count, picks: picks.length, value };
}

export function select(workspace: Workspace, work: SelectWork): Selected {
  const { random, spec } = workspace;
  const { rival, pools = [] } = work;
  const { elements, problem, start, given } = loadProblem(workspace, {
    ...work,
    pools: rival ? [...pools, rival] : pools,
  });
  const rest = extending(problem, start);
  if (work.threshold) {
    rest.rankings = [rest.rankings[work.threshold.ranking]];
    rest.floor = work.threshold.least;
  }
  const { k } = workspace.limits(work);
  const optimizer =
    spec.stochastic && k ? stochasticGreedy(k, spec.stochastic, random) : lazyGreedy;
  const solutions = solve(rest, optimizer, work.effort ?? "once", random);
  if (rival) {
    const picks = positionsOf(elements, given[given.length - 1].picks);
    restart(rest);
    const mayWin =
      (rest.oracle.bounds?.ofAll?.(picks) ?? Number.POSITIVE_INFINITY) > best(solutions).value;
    if (mayWin) solutions.push({ picks, value: restart(rest, picks) });
  }
  const winner = best(solutions);

  const chosen = [...start, ...solutions.flatMap(({ picks }) => picks)];
  const isStart = new Set(start);
  const pooled = work.from ? given.slice(1) : given;
  const isFresh = (pick: number): boolean =>
    !isStart.has(pick) &&
    pooled.every((choice) => positionOf(choice.elements.index, elements.index[pick]) < 0);
  const kept =
    work.keep === "all"
      ? elements
      : take(elements, work.keep === "fresh" ? chosen.filter(isFresh) : chosen);
  return store(workspace, elements, kept, [...start, ...winner.picks], winner.value);
}

/** One sweep of swaps, starting from the picks of `from`. */
export function swap(workspace: Workspace, work: Sources): Selected {
  const { elements, problem, start } = loadProblem(workspace, work);
  const { picks, value } = swapSweep(problem, start);
  return store(workspace, elements, take(elements, picks), picks, value);
}
