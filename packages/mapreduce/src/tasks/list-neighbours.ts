// The mapper of `--algorithm neighbours`: it lists the nearest candidates of one block's rows.
import {
  type Breadth,
  type DemandCell,
  deriveSeed,
  groupPositions,
  listNeighbours,
  type NeighbourSearch,
  positions,
  someCells,
  spaceOf,
  sum,
  take,
  uniformAt,
  withoutValues,
} from "@greedi/core";
import { type CellLayout, represented } from "../spec.ts";
import { CellReader } from "./cell-reader.ts";
import { ServingPicks } from "./serving-picks.ts";
import type { Workspace } from "./workspace.ts";

export interface ListWork extends Breadth {
  block: number;
  /** The share of the cells' rows that get a list, and stand for the others. */
  rate: number;
}

export interface Listed {
  rows: number;
  pairs: number;
}

/** Draws a cell's rows in proportion to their weights. One that weighs nothing needs no list. */
function drawRows(
  workspace: Workspace,
  demand: CellReader,
  cell: number,
  rate: number,
): Omit<DemandCell, "cutoffs"> {
  const { spec } = workspace;
  const everyone = sum(represented(spec).sizes);
  const shareInCells = sum((spec.cells as CellLayout).demand.sizes) / everyone;
  const meanWeight = workspace.context().statistics.represented / everyone;
  const stored = demand.stored(cell);
  const { index } = stored;
  const weights = workspace.demandRows(stored).weights ?? new Float64Array(index.length).fill(1);
  const chances = weights.map((weight) =>
    rate < 1 ? Math.min(1, (rate * weight) / meanWeight) : Math.sign(weight),
  );
  const seed = deriveSeed(spec.seed, "rows with lists");
  const drawn = positions(index.length).filter((row) => uniformAt(seed, index[row]) < chances[row]);
  const shares = Float64Array.from(drawn, (row) => shareInCells * chances[row]);
  return {
    cell,
    elements: demand.open(drawn.length === index.length ? stored : take(stored, drawn)),
    weights: shares.map((share, place) => weights[drawn[place]] / share),
    ownShares: spec.represent ? undefined : shares,
  };
}

function demandCells(workspace: Workspace, demand: CellReader, work: ListWork): DemandCell[] {
  const drawn = demand
    .cellsOf(work.block)
    .map((cell) => drawRows(workspace, demand, cell, work.rate))
    .filter(({ weights }) => weights.length > 0);
  const initial = workspace.candidates([withoutValues({ index: positions(0), attributes: [] })]);
  const served = workspace.arena.scoped(() =>
    new ServingPicks(workspace, initial, []).serve(demand.map, drawn),
  );
  return drawn.map((each, place) => ({ ...each, cutoffs: served[place].distances }));
}

/** A search for each group that has rows in the block and any candidates. */
function searchesOf(workspace: Workspace, work: ListWork): NeighbourSearch[] {
  const { seed, represent } = workspace.spec;
  const demand = new CellReader(workspace, "demand");
  const candidates = represent ? new CellReader(workspace, "candidates") : demand;
  const demandByGroup = groupPositions(demand.map.groups);
  const candidatesByGroup = groupPositions(candidates.map.groups);
  const cells = demandCells(workspace, demand, work);
  const byGroup = groupPositions(cells.map(({ cell }) => demand.map.groups[cell]));
  return [...byGroup].flatMap(([group, places]) => {
    const candidateCells = candidatesByGroup.get(group);
    if (!candidateCells) return [];
    const groupCells = demandByGroup.get(group) as number[];
    const source = someCells(candidates, candidateCells);
    return {
      space: spaceOf(workspace.context()),
      candidates: source,
      demandMap: someCells(demand, groupCells).map,
      cells: places.map((at) => ({ ...cells[at], cell: groupCells.indexOf(cells[at].cell) })),
      neighbours: Math.min(work.neighbours, sum(source.map.sizes)),
      seen: work.seen,
      seed,
    };
  });
}

export function listNearest(workspace: Workspace, work: ListWork): Listed {
  const lists = listNeighbours(searchesOf(workspace, work));
  workspace.write(lists);
  return { rows: lists.levels.length, pairs: lists.candidates.length };
}
