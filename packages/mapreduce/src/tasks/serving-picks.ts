import {
  type CellMap,
  centerOf,
  type Elements,
  firstDistances,
  groupPositions,
  Queries,
  type ServedCell,
  type Space,
  serveInOrder,
  spaceOf,
  takeRows,
} from "@greedi/core";
import { positionsOf, type Workspace } from "./workspace.ts";

const NO_OWNER = -1;

/** The picks of one group: their ranks among all the picks, and what each has saved its rows. */
interface Group {
  picks: Queries;
  ranks: number[];
  falls: Float64Array;
}

/** Some of a cell's elements. */
export interface CellMembers {
  cell: number;
  elements: Elements;
}

/**
 * The initial elements and then some picks, which serve cells in that order. A rank counts the
 * initial elements too. Without `--within`, all the picks and cells are of one group.
 */
export class ServingPicks {
  readonly space: Space;
  /** The rows so far whose group has no pick. */
  unserved = 0;
  readonly #workspace: Workspace;
  readonly #groups = new Map<number, Group>();
  readonly #count: number;

  /** `elements` must hold the picks and the initial elements. */
  constructor(workspace: Workspace, elements: Elements, picks: number[]) {
    const { initial, settings } = workspace.spec;
    const order = positionsOf(elements, [...initial, ...picks]);
    const groups = settings.within && elements.attributes[settings.within.attribute];
    this.space = spaceOf(workspace.context());
    this.#workspace = workspace;
    this.#count = order.length;
    for (const [group, ranks] of groupPositions(order.map((at) => groups?.[at] ?? 0))) {
      const rows = takeRows(
        elements.rows,
        ranks.map((rank) => order[rank]),
        workspace.arena,
      );
      const falls = new Float64Array(ranks.length);
      this.#groups.set(group, { picks: new Queries(this.space, rows), ranks, falls });
    }
    for (const group of this.#groups.values()) group.picks.speedUpGathering();
  }

  /** Each row's distance to its nearest pick, and that pick's rank. */
  serve(map: CellMap, cells: CellMembers[]): ServedCell[] {
    const served = cells.map((each) => this.#beforeAnyPick(map, each));
    for (const [code, places] of groupPositions(cells.map(({ cell }) => map.groups[cell]))) {
      const own = places.map((place) => served[place]);
      const group = this.#groups.get(code);
      if (group) serveInOrder(group.picks, own, group.falls);
      for (const { owners } of own) {
        owners.set(owners.map((owner) => group?.ranks[owner] ?? NO_OWNER));
        if (!group) this.unserved += owners.length;
      }
    }
    return served;
  }

  /** By rank: the weighted sum of how much the pick has lowered the rows' distances. */
  falls(): Float64Array {
    const all = new Float64Array(this.#count);
    for (const { ranks, falls } of this.#groups.values()) {
      for (const [place, rank] of ranks.entries()) all[rank] = falls[place];
    }
    return all;
  }

  #beforeAnyPick(map: CellMap, { cell, elements }: CellMembers): ServedCell {
    const rows = this.#workspace.demandRows(elements);
    const isFromOrigin = this.#workspace.terms[0].objective.startsAt === "origin";
    return {
      rows,
      center: centerOf(map, cell),
      distances: firstDistances(this.space, rows, isFromOrigin),
      // A row that is as far as can be from every pick gains nothing, yet belongs to the first.
      owners: new Int32Array(rows.count).fill(isFromOrigin ? NO_OWNER : 0),
    };
  }
}
