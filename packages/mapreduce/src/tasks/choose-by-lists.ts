// The reducer of `--algorithm neighbours`: Greedy over every candidate, on the stored lists.
import {
  createOracle,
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
import { chooserBytes } from "../task-memory.ts";
import type { Listed } from "./list-neighbours.ts";
import { pickedElements } from "./picked-rows.ts";
import type { Outcome } from "./select.ts";
import { positionsOf, type Scope, type Workspace } from "./workspace.ts";

/** The share of a task's memory for the pairs and for all that it keeps by row. */
const MEMORY_SHARE = 0.6;

export interface ChooseWork extends Scope {
  lists: (Listed & { blob: string })[];
}

/** Every element, with no more of it than the constraints look at. Its position is its index. */
function roster(workspace: Workspace): Elements {
  const { input, columns, n, nearPairs } = workspace.spec;
  const shards = [...input.sizes.keys()];
  if (nearPairs?.limitsSeeRows) return union(shards.map((shard) => workspace.part(input, shard)));
  if (columns.length === 0) return withoutValues({ index: positions(n), attributes: [] });
  return union(shards.map((shard) => withoutValues(workspace.storedPart(input, shard))));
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
  const elements = roster(workspace);
  // The lists stand in for the objective, and `--scores` are added to them as to any other.
  const [main, ...additions] = workspace.terms;
  const objective = { name: main.name, monotone: true, sumsOverRows: true, create: () => oracle };
  const whole = createOracle([{ ...main, objective }, ...additions], elements, workspace.context());
  // The rows' levels already count the initial elements.
  const problem = { ...workspace.problemOf(elements, whole, work), initial: [] };
  const solutions = solve(problem, oracle.greedy, "once", workspace.random);
  const picked = pickedElements(
    workspace,
    solutions.flatMap(({ picks }) => picks),
  );
  return solutions.map(({ picks, ...outcome }, ranking) => {
    const own = solutions.length > 1 ? take(picked, positionsOf(picked, picks)) : picked;
    workspace.writeChoice({ elements: own, picks }, rankingSuffix(ranking));
    return { ...outcome, picks: picks.length, ranking };
  });
}
