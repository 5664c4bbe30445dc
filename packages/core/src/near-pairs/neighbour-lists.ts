// What Greedy needs to know of each row when there are many picks: its nearest candidates, and its
// level, which is the distance that it counts for until one of those is picked.
import { inHugePages } from "@greedi/kernels";
import type { Elements } from "../elements.ts";
import type { Space } from "../geometry/space.ts";
import { sum } from "../oracle.ts";
import { joinRows } from "../rearrange.ts";
import { type CellMap, type CellSource, centerOf } from "./cell-map.ts";
import { Levels } from "./levels.ts";
import { type Breadth, nearestCandidates } from "./nearest-candidates.ts";
import { Queries } from "./queries.ts";

/** The screen is sharp enough for a cell that is within this many of its radii from its centre. */
const SHARP_RADII = 8;

/** Some rows' lists. Distances and levels are in units of `distanceUnit`. */
export interface NeighbourLists {
  /** Row i has the entries from `offsets[i]` up to `offsets[i + 1]`. */
  offsets: Uint32Array;
  candidates: Uint32Array;
  distances: Float32Array;
  levels: Float32Array;
  weights: Float64Array;
}

/** The rows of one cell that are to have lists: all of them, or a sample. */
export interface DemandCell {
  /** Its number in the search's `demandMap`. */
  cell: number;
  elements: Elements;
  /** Above 0. In a sample, they make up for the rows left out. */
  weights: Float64Array;
  /** Each row's distance before any pick. No level is higher, but for an anchor's credit. */
  cutoffs: Float64Array;
  /** Where rows are candidates too: the share of each row's weight that is its own. */
  ownShares?: Float64Array;
}

export interface NeighbourSearch extends Breadth {
  space: Space;
  candidates: CellSource;
  demandMap: CellMap;
  /** Some of the cells of that map. */
  cells: DemandCell[];
  seed: number;
}

/** Any distance over this fits a float32. */
export function distanceUnit(space: Space): number {
  return space.maxDistance || 1;
}

/** Groups the cells that one rounding of the rows is precise enough for. The first is central. */
function batchesOf({ cells, demandMap }: NeighbourSearch): DemandCell[][] {
  const batches: DemandCell[][] = [];
  for (const each of cells.toSorted((a, b) => demandMap.radii[a.cell] - demandMap.radii[b.cell])) {
    const center = centerOf(demandMap, each.cell);
    const isSharp = ([leader]: DemandCell[]): boolean => {
      const other = centerOf(demandMap, leader.cell);
      const squared = center.reduce((total, x, j) => total + (x - other[j]) ** 2, 0);
      return Math.sqrt(squared) <= SHARP_RADII * demandMap.radii[each.cell];
    };
    const batch = batches.find(isSharp);
    if (batch) batch.push(each);
    else batches.push([each]);
  }
  return batches;
}

/**
 * A sampled row stands for others like it, which would not be at distance 0 from it if it were
 * picked. They would be about as far as its nearest other candidate.
 */
function discountSelf(lists: NeighbourLists, row: number, index: number, ownShare: number): void {
  const { offsets, candidates, distances } = lists;
  let self = -1;
  let nearestOther = Number.POSITIVE_INFINITY;
  for (let entry = offsets[row]; entry < offsets[row + 1]; entry++) {
    if (candidates[entry] === index) self = entry;
    else nearestOther = Math.min(nearestOther, distances[entry]);
  }
  if (self >= 0 && Number.isFinite(nearestOther)) distances[self] = (1 - ownShare) * nearestOther;
}

/** Fills in the lists of a batch of cells, whose first row has the number `first`. */
function listBatch(
  search: NeighbourSearch,
  levelsOf: Levels,
  batch: DemandCell[],
  lists: NeighbourLists,
  first: number,
): void {
  const { space, candidates, demandMap } = search;
  const { offsets, distances } = lists;
  const { fromSquared } = space.rule;
  const unit = distanceUnit(space);
  const rows = joinRows(
    batch.map(({ elements }) => elements.rows),
    space.arena,
  );
  const queries = new Queries(space, rows, centerOf(demandMap, batch[0].cell));
  const nearest = nearestCandidates(queries, candidates, search);
  const { screened } = nearest;
  const perScreened = 1 / queries.screenPerSquare;
  const everyCandidate = sum(candidates.map.sizes);
  let start = 0;
  for (const each of batch) {
    const { index } = each.elements;
    const lasts = new Float64Array(index.length);
    for (let place = 0; place < index.length; place++) {
      const row = first + start + place;
      const found = nearest.read(start + place);
      const at = offsets[row];
      let last = 0;
      for (let entry = 0; entry < found.length; entry++) {
        const squared = screened[entry] * perScreened;
        if (squared > last) last = squared;
        lists.candidates[at + entry] = found[entry];
        distances[at + entry] = fromSquared(squared) / unit;
      }
      offsets[row + 1] = at + found.length;
      // A list of every candidate leaves nothing out of sight.
      lasts[place] = found.length === everyCandidate ? Number.POSITIVE_INFINITY : last;
      const ownShare = each.ownShares?.[place] ?? 1;
      if (ownShare < 1) discountSelf(lists, row, index[place], ownShare);
    }
    const levels = levelsOf.cell(each, queries.vectors, start, lasts).map((level) => level / unit);
    lists.levels.set(levels, first + start);
    lists.weights.set(each.weights, first + start);
    start += index.length;
  }
}

function rowsIn(cells: DemandCell[]): number {
  return sum(cells.map(({ weights }) => weights.length));
}

/** The lists of the rows of all these searches, in no particular order. */
export function listNeighbours(searches: NeighbourSearch[]): NeighbourLists {
  const count = sum(searches.map(({ cells }) => rowsIn(cells)));
  const room = sum(searches.map(({ cells, neighbours }) => rowsIn(cells) * neighbours));
  const lists = {
    offsets: new Uint32Array(count + 1),
    candidates: inHugePages(new Uint32Array(room)),
    distances: inHugePages(new Float32Array(room)),
    levels: new Float32Array(count),
    weights: new Float64Array(count),
  };
  let first = 0;
  for (const search of searches) {
    const { arena } = search.space;
    arena.scoped(() => {
      const levelsOf = new Levels(search.space, search.demandMap, search.seed);
      for (const batch of batchesOf(search)) {
        arena.scoped(() => listBatch(search, levelsOf, batch, lists, first));
        first += rowsIn(batch);
      }
    });
  }
  const pairs = lists.offsets[count];
  return {
    ...lists,
    candidates: lists.candidates.subarray(0, pairs),
    distances: lists.distances.subarray(0, pairs),
  };
}
