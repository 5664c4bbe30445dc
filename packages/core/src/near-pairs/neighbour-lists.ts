// What Greedy needs to know of each row when there are many picks: its nearest candidates, and its
// level, which is the distance that it counts for until one of those is picked.
import type { Elements } from "../elements.ts";
import type { Space } from "../geometry/space.ts";
import { deriveSeed, uniformAt } from "../random.ts";
import { joinRows } from "../rearrange.ts";
import { creditAnchors, serveFrom } from "./anchors.ts";
import { type CellMap, type CellSource, centerOf } from "./cells.ts";
import { type Breadth, nearestCandidates } from "./nearest-candidates.ts";
import { loadPoints, Queries } from "./queries.ts";

/** A row's level is this many times the squared distance of its last neighbour. */
const LEVEL_FACTOR = 1.1;
/** Only beyond this many times that squared distance is a row left to an anchor. */
const SIGHT_FACTOR = 2;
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
  /** Its number in the map of all the represented rows. */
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
  seed: number;
}

/** Any distance over this fits a float32. */
export function distanceUnit(space: Space): number {
  return space.maxDistance || 1;
}

/** Groups the cells that one rounding of the rows is precise enough for. The first is the centre. */
function batchesOf(cells: DemandCell[], { demandMap }: NeighbourSearch): DemandCell[][] {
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
 * The nearest centre among the cells that come earlier in a random order, if any does. The earlier
 * a cell comes, the more of the cells around it have yet to come, and it stands for those too.
 */
function earlierCenter(
  { space, demandMap, seed }: NeighbourSearch,
  cell: number,
): { center?: Float64Array; standsFor: number } {
  const order = deriveSeed(seed, "cell order");
  const own = uniformAt(order, cell);
  const squares = space.arena.scoped(() => {
    const point = space.arena.point(space.width, centerOf(demandMap, cell));
    return loadPoints(space, demandMap.centers).distancesTo(point);
  });
  let nearest: number | undefined;
  let earlier = 0;
  for (let other = 0; other < squares.length; other++) {
    if (uniformAt(order, other) >= own) continue;
    earlier++;
    if (nearest === undefined || squares[other] < squares[nearest]) nearest = other;
  }
  const center = nearest === undefined ? undefined : centerOf(demandMap, nearest);
  return { center, standsFor: squares.length / (earlier + 1) };
}

/** The levels of a cell's rows, given the squared distance of each one's last neighbour. */
function levelsOf(
  search: NeighbourSearch,
  { cell, weights, cutoffs }: DemandCell,
  { vectors }: Queries,
  start: number,
  lasts: Float64Array,
): Float64Array {
  const { space, seed } = search;
  const { fromSquared } = space.rule;
  const sight = lasts.map((last) => fromSquared(SIGHT_FACTOR * last));
  const clump = { vectors, start, weights, sight, distances: cutoffs.slice() };
  const { center, standsFor } = earlierCenter(search, cell);
  if (center)
    space.arena.scoped(() => serveFrom(space, clump, space.arena.point(space.width, center)));
  const anchorSeed = deriveSeed(seed, `anchors of ${cell}`);
  let draws = 0;
  const credits = creditAnchors(space, clump, standsFor, () => uniformAt(anchorSeed, draws++));
  return lasts.map(
    (last, row) =>
      Math.min(cutoffs[row], fromSquared(LEVEL_FACTOR * last)) + credits[row] / weights[row],
  );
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
  batch: DemandCell[],
  lists: NeighbourLists,
  first: number,
): void {
  const { space, candidates, demandMap } = search;
  const { offsets, distances } = lists;
  const { fromSquared } = space.rule;
  const unit = distanceUnit(space);
  const rows = joinRows(batch.map(({ elements }) => elements.rows));
  const queries = new Queries(space, rows, centerOf(demandMap, batch[0].cell));
  const nearest = nearestCandidates(queries, candidates, search);
  const { screened } = nearest;
  const perScreened = 1 / queries.screenPerSquare;
  const everyCandidate = candidates.map.sizes.reduce((total, size) => total + size, 0);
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
    const levels = levelsOf(search, each, queries, start, lasts).map((level) => level / unit);
    lists.levels.set(levels, first + start);
    lists.weights.set(each.weights, first + start);
    start += index.length;
  }
}

/** The lists of these cells' rows, in no particular order. */
export function listNeighbours(search: NeighbourSearch, cells: DemandCell[]): NeighbourLists {
  const countOf = (some: DemandCell[]): number =>
    some.reduce((total, { weights }) => total + weights.length, 0);
  const count = countOf(cells);
  const lists = {
    offsets: new Uint32Array(count + 1),
    candidates: new Uint32Array(count * search.neighbours),
    distances: new Float32Array(count * search.neighbours),
    levels: new Float32Array(count),
    weights: new Float64Array(count),
  };
  let first = 0;
  for (const batch of batchesOf(cells, search)) {
    search.space.arena.scoped(() => listBatch(search, batch, lists, first));
    first += countOf(batch);
  }
  const pairs = lists.offsets[count];
  return {
    ...lists,
    candidates: lists.candidates.subarray(0, pairs),
    distances: lists.distances.subarray(0, pairs),
  };
}
