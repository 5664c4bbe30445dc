// The `score` task for rows that are stored in cells. Its sums are as exact, but most picks are
// never compared with most rows.
import {
  ClusterCenters,
  centerOf,
  concatenated,
  type Elements,
  firstDistances,
  positionOf,
  Queries,
  type ServedCell,
  serveInOrder,
  spaceOf,
  sum,
  sumClusters,
  takeRows,
  union,
} from "@greedi/core";
import type { CellLayout } from "../spec.ts";
import { CellReader } from "./cell-reader.ts";
import { addSums, OWNERS_SUFFIX, readFinalists, type ScoreSums, type ScoreWork } from "./score.ts";
import { positionsOf, type Workspace } from "./workspace.ts";

/** The initial elements and then these picks, in order. `elements` must hold the picks. */
export function picksInOrder(workspace: Workspace, elements: Elements[], picks: number[]): Queries {
  const all = workspace.candidates(elements);
  const order = positionsOf(all, [...workspace.spec.initial, ...picks]);
  return new Queries(spaceOf(workspace.context()), takeRows(all.rows, order));
}

/** Some of a cell's elements, before any pick. */
export function beforeAnyPick(
  workspace: Workspace,
  members: Elements,
  center: Float64Array,
): ServedCell {
  const rows = workspace.demandRows(members);
  const isFromOrigin = workspace.terms[0].objective.startsAt === "origin";
  return {
    rows,
    center,
    distances: firstDistances(spaceOf(workspace.context()), rows, isFromOrigin),
    // A row that is as far as can be from every pick gains nothing, yet belongs to the first.
    owners: new Int32Array(rows.count).fill(isFromOrigin ? -1 : 0),
  };
}

export function demandReader(workspace: Workspace): CellReader {
  return new CellReader(workspace, (workspace.spec.cells as CellLayout).demand);
}

/** The elements of a block, in order of index. */
export function blockElements(workspace: Workspace, block: number): Elements {
  const reader = demandReader(workspace);
  return union(reader.cellsOf(block).map(reader.load));
}

/** Values by cell, in the order of `blockElements`. */
function inOrderOfIndex(members: Elements[], values: Int32Array): Int32Array {
  const indices = concatenated(
    Uint32Array,
    members.map(({ index }) => index),
  );
  const sorted = indices.slice().sort();
  const ordered = new Int32Array(values.length);
  for (let row = 0; row < values.length; row++) {
    ordered[positionOf(sorted, indices[row])] = values[row];
  }
  return ordered;
}

/** `owners` has one for each row, cell by cell. */
function scoreBlock(
  workspace: Workspace,
  picks: Queries,
  cells: ServedCell[],
): { sums: ScoreSums; owners: Int32Array } {
  const first = workspace.spec.initial.length;
  const scale = picks.space.similarityPerDistance / workspace.context().statistics.represented;
  const falls = new Float64Array(picks.count);
  serveInOrder(picks, cells, falls);
  const rowWeights = cells.flatMap(({ rows }) => (rows.weights ? [rows.weights] : []));
  const { owners, sizes, weights, distance } = sumClusters(
    concatenated(
      Int32Array,
      cells.map((cell) => cell.owners),
    ),
    concatenated(
      Float64Array,
      cells.map((cell) => cell.distances),
    ),
    rowWeights.length > 0 ? concatenated(Float64Array, rowWeights) : undefined,
    first,
    picks.count - first,
  );
  const sums = {
    initialValue: scale * sum(falls.subarray(0, first)),
    gains: falls.subarray(first).map((fall) => scale * fall),
    deficit: scale * distance,
    distance,
    unserved: 0,
    sizes,
    weights,
    centerSums: new Float64Array(),
  };
  return { sums, owners };
}

export function scoreCells(
  workspace: Workspace,
  { finalists, parts, forMedoids }: ScoreWork,
): null {
  const reader = demandReader(workspace);
  const allOwners = finalists.map((): Int32Array[] => []);
  const totals = finalists.map((finalist, place) =>
    workspace.arena.scoped((): ScoreSums => {
      const [choice] = readFinalists(workspace, [finalist]);
      const picks = picksInOrder(workspace, [choice.elements], choice.picks);
      const centers = forMedoids ? new ClusterCenters(picks.space, choice.picks.length) : undefined;
      let total: ScoreSums | undefined;
      for (const block of parts) {
        const numbers = reader.cellsOf(block);
        const members = numbers.map(reader.load);
        const cells = numbers.map((cell, at) =>
          beforeAnyPick(workspace, members[at], centerOf(reader.map, cell)),
        );
        const { sums, owners } = scoreBlock(workspace, picks, cells);
        total = addSums(total, sums);
        if (!centers) continue;
        let start = 0;
        for (const { rows } of cells) {
          centers.add(rows, owners.subarray(start, start + rows.count));
          start += rows.count;
        }
        allOwners[place].push(inOrderOfIndex(members, owners));
      }
      return { ...(total as ScoreSums), centerSums: centers?.sums.slice() ?? new Float64Array() };
    }),
  );
  workspace.write(totals);
  if (forMedoids) workspace.write(allOwners, OWNERS_SUFFIX);
  return null;
}
