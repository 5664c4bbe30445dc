// The reducer of `--algorithm neighbours`: Greedy over every candidate, on the stored lists.
import {
  distanceUnit,
  type Elements,
  HELD_PAIR_BYTES,
  type NeighbourLists,
  NeighbourOracle,
  positions,
  type StoredLists,
  solve,
  spaceOf,
  sum,
  take,
  union,
  withoutValues,
} from "@greedi/core";
import { type JobSpec, limitsSeeRows } from "../spec.ts";
import { chooserBytes } from "../task-memory.ts";
import type { Listed } from "./list-neighbours.ts";
import type { Outcome } from "./select.ts";
import { type Choice, positionsOf, type Scope, type Workspace } from "./workspace.ts";

/** The share of a task's memory for the pairs and for all that it keeps by row. */
const MEMORY_SHARE = 0.6;

export interface ChooseWork extends Scope {
  lists: (Listed & { blob: string })[];
}

function shardsOf({ input }: JobSpec): number[] {
  return [...input.sizes.keys()];
}

/** Every element, with no more of it than the constraints look at. Its position is its index. */
function roster(workspace: Workspace): Elements {
  const { spec } = workspace;
  if (spec.columns.length === 0 && !limitsSeeRows(spec)) {
    return withoutValues({ index: positions(spec.n), attributes: [] });
  }
  return union(
    shardsOf(spec).map((shard) => {
      const elements = workspace.part(spec.input, shard);
      return limitsSeeRows(spec) ? elements : withoutValues(elements);
    }),
  );
}

function gather(workspace: Workspace, indices: number[]): Elements {
  const isWanted = new Uint8Array(workspace.spec.n);
  for (const index of indices) isWanted[index] = 1;
  return union(
    shardsOf(workspace.spec).map((shard) => {
      const elements = workspace.part(workspace.spec.input, shard);
      const { index } = elements;
      return take(
        elements,
        positions(index.length).filter((row) => isWanted[index[row]]),
      );
    }),
  );
}

function oracleOn(workspace: Workspace, { lists }: ChooseWork): NeighbourOracle {
  const { memory, n, columns } = workspace.spec;
  const stored: StoredLists = {
    rows: sum(lists.map(({ rows }) => rows)),
    pairs: sum(lists.map(({ pairs }) => pairs)),
    *parts() {
      for (const { blob } of lists) yield workspace.read<NeighbourLists>(blob);
    },
  };
  const context = workspace.context();
  const space = spaceOf(context);
  const scale =
    (space.similarityPerDistance * distanceUnit(space)) / context.statistics.represented;
  const free = MEMORY_SHARE * memory - chooserBytes(n, stored.rows, columns.length);
  return new NeighbourOracle(stored, n, Math.floor(free / HELD_PAIR_BYTES), scale);
}

export function rankingSuffix(ranking: number): string {
  return `.ranking-${ranking}`;
}

/** Stores the picks of each ranking. */
export function chooseByLists(workspace: Workspace, work: ChooseWork): Outcome[] {
  const oracle = oracleOn(workspace, work);
  // The rows' levels already count the initial elements.
  const problem = { ...workspace.problemOf(roster(workspace), oracle, work), initial: [] };
  const solutions = solve(problem, oracle.greedy, "once", workspace.random);
  const picked = gather(
    workspace,
    solutions.flatMap(({ picks }) => picks),
  );
  return solutions.map(({ picks, ...outcome }, ranking) => {
    const elements = solutions.length > 1 ? take(picked, positionsOf(picked, picks)) : picked;
    workspace.write({ elements, picks } satisfies Choice, rankingSuffix(ranking));
    return { ...outcome, picks: picks.length, ranking };
  });
}
