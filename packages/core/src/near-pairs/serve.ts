// The exact effect of many picks, in their order, on rows that come in cells.
//
// A pick matters to a row only if it is nearer than every earlier pick. By the triangle inequality,
// that takes it to be within the cell's reach: the most, over the rows, of the distance from the
// centre to the row and on to the row's nearest pick so far. The reach shrinks as the picks go by,
// so that most of them are never compared with the cell's rows.
import { GROUP_ROWS, roundUp } from "@greedi/kernels";
import { positions } from "../elements.ts";
import type { WeightedRows } from "../geometry/demand.ts";
import type { Space } from "../geometry/space.ts";
import { concatenated } from "../rearrange.ts";
import { TRIANGLE_MARGIN } from "./cell-map.ts";
import { loadPoints, type Queries, Shortlist } from "./queries.ts";

/** The reach is taken anew after at most this many picks. */
const MOST_PICKS_AT_ONCE = 960;

/** One cell's rows, and what serves them. */
export interface ServedCell {
  rows: WeightedRows;
  center: Float64Array;
  /** Each row's distance to its nearest pick. It starts as the distance before any pick. */
  distances: Float64Array;
  /** Each row's nearest pick, the earliest among equals. It is left alone where none is nearer. */
  owners: Int32Array;
}

/** Each row's distance before any pick. */
export function firstDistances(
  space: Space,
  rows: WeightedRows,
  isFromOrigin: boolean,
): Float64Array {
  if (!isFromOrigin) return new Float64Array(rows.count).fill(space.maxDistance);
  return space.arena.scoped(() => space.load(rows).distancesTo(space.arena.point(space.width)));
}

/** `centerCodes` is the address of the centre's codes for all the picks. */
function serveCell(
  picks: Queries,
  { rows, center, distances, owners }: ServedCell,
  centerCodes: number,
  falls: Float64Array,
): void {
  const { space } = picks;
  const { arena, rule } = space;
  const { count, weights } = rows;
  const vectors = space.load(rows);
  const quantized = picks.quantize(vectors);
  const fromCenter = vectors.distancesTo(arena.point(space.width, center)).map(Math.sqrt);
  const squares = distances.map(rule.toSquared);
  const limits = arena.array<Int16Array>(Int16Array, roundUp(count, GROUP_ROWS));
  for (let row = 0; row < count; row++) limits[row] = picks.highestCode(squares[row]);
  const limitsAt = limits.byteOffset;
  const nearer = new Shortlist(space, count);
  const visitors = new Shortlist(space, MOST_PICKS_AT_ONCE);

  const apply = (pick: number, codes: number): void => {
    nearer.fillByOwnLimits(codes, count, limitsAt);
    if (nearer.count === 0) return;
    picks.measure(pick, vectors, nearer);
    for (let entry = 0; entry < nearer.count; entry++) {
      const row = nearer.slotAt(entry);
      const squared = nearer.distances[entry];
      if (squared >= squares[row]) continue;
      const distance = rule.fromSquared(squared);
      if (distance >= distances[row]) continue;
      falls[pick] += (weights ? weights[row] : 1) * (distances[row] - distance);
      distances[row] = distance;
      squares[row] = squared;
      owners[row] = pick;
      limits[row] = picks.highestCode(squared);
    }
  };

  for (let next = 0; next < picks.count; ) {
    let reach = 0;
    for (let row = 0; row < count; row++) {
      reach = Math.max(reach, fromCenter[row] + Math.sqrt(squares[row]));
    }
    // The first picks shrink the reach fastest.
    const most = Math.min(MOST_PICKS_AT_ONCE, Math.max(3 * GROUP_ROWS, roundUp(next, GROUP_ROWS)));
    const limit = picks.highestCode((TRIANGLE_MARGIN * reach) ** 2);
    visitors.fill(centerCodes, next, picks.count, limit, most);
    picks.screen(visitors.places(), quantized, apply);
    next = visitors.count < most ? picks.count : visitors.slotAt(most - 1) + 1;
  }
}

/**
 * Serves the cells by the picks, which are the queries in their order. To each pick's entry of
 * `falls` it adds the weighted sum of how much that pick lowered the rows' distances.
 */
export function serveInOrder(picks: Queries, cells: ServedCell[], falls: Float64Array): void {
  const { space } = picks;
  if (picks.count === 0 || cells.length === 0) return;
  const centers = concatenated(
    Float64Array,
    cells.map(({ center }) => center),
  );
  space.arena.scoped(() => {
    const quantized = picks.quantize(loadPoints(space, centers));
    picks.screenFrom(quantized, positions(cells.length), (place, codes) =>
      space.arena.scoped(() => serveCell(picks, cells[place], codes, falls)),
    );
  });
}
