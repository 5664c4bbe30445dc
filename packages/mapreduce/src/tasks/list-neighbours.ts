// The mapper of `--algorithm neighbours`: it lists the nearest candidates of one block's rows.
import {
  type Breadth,
  centerOf,
  type DemandCell,
  deriveSeed,
  type Elements,
  listNeighbours,
  positions,
  serveInOrder,
  spaceOf,
  sum,
  take,
  uniformAt,
} from "@greedi/core";
import type { CellLayout } from "../spec.ts";
import { CellReader } from "./cell-reader.ts";
import { beforeAnyPick, demandReader, picksInOrder } from "./score-cells.ts";
import type { Workspace } from "./workspace.ts";

export interface ListWork extends Breadth {
  block: number;
  /** The share of the rows that get a list, and stand for the others. */
  rate: number;
}

export interface Listed {
  rows: number;
  pairs: number;
}

/** Draws rows in proportion to their weights. One that weighs nothing needs no list. */
function drawRows(
  workspace: Workspace,
  members: Elements,
  rate: number,
): Pick<DemandCell, "elements" | "weights" | "ownShares"> {
  const { seed, represent, cells } = workspace.spec;
  const { demand } = cells as CellLayout;
  const meanWeight = workspace.context().statistics.represented / sum(demand.sizes);
  const { index } = members;
  const weights = workspace.demandRows(members).weights ?? new Float64Array(index.length).fill(1);
  const chances = weights.map((weight) =>
    rate < 1 ? Math.min(1, (rate * weight) / meanWeight) : Math.sign(weight),
  );
  const drawSeed = deriveSeed(seed, "rows with lists");
  const drawn = positions(index.length).filter(
    (row) => uniformAt(drawSeed, index[row]) < chances[row],
  );
  return {
    elements: drawn.length === index.length ? members : take(members, drawn),
    weights: Float64Array.from(drawn, (row) => weights[row] / chances[row]),
    ownShares: represent ? undefined : Float64Array.from(drawn, (row) => chances[row]),
  };
}

function demandCells(workspace: Workspace, demand: CellReader, work: ListWork): DemandCell[] {
  const drawn = demand
    .cellsOf(work.block)
    .map((cell) => ({ cell, ...drawRows(workspace, demand.load(cell), work.rate) }))
    .filter(({ weights }) => weights.length > 0);
  const served = drawn.map(({ cell, elements }) =>
    beforeAnyPick(workspace, elements, centerOf(demand.map, cell)),
  );
  if (workspace.spec.initial.length > 0) {
    workspace.arena.scoped(() => {
      const initial = picksInOrder(workspace, [], []);
      serveInOrder(initial, served, new Float64Array(initial.count));
    });
  }
  return drawn.map((each, place) => ({ ...each, cutoffs: served[place].distances }));
}

export function listNearest(workspace: Workspace, work: ListWork): Listed {
  const { seed, represent, cells } = workspace.spec;
  const demand = demandReader(workspace);
  const search = {
    space: spaceOf(workspace.context()),
    candidates: represent ? new CellReader(workspace, (cells as CellLayout).candidates) : demand,
    demandMap: demand.map,
    neighbours: work.neighbours,
    probes: work.probes,
    seed,
  };
  const lists = listNeighbours(search, demandCells(workspace, demand, work));
  workspace.write(lists);
  return { rows: lists.levels.length, pairs: lists.candidates.length };
}
