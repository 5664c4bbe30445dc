// The exact effect of many picks, in their order, on rows that come in cells.
//
// A pick matters to a row only if it is nearer than every earlier pick. By the triangle inequality,
// that takes it to be within the cell's reach: the most, over the rows, of the distance from the
// centre to the row and on to the row's nearest pick so far. The reach shrinks as the picks go by,
// so that most of them are never compared with the cell's rows. The rows nearest to the centre
// have a far shorter reach than the others, so with many picks a cell is served in tiers.
import { GROUP_ROWS } from "@greedi/kernels";
import { positions } from "../elements.ts";
import type { WeightedRows } from "../geometry/demand.ts";
import type { Space } from "../geometry/space.ts";
import { concatenated } from "../rearrange.ts";
import { TRIANGLE_MARGIN } from "./cell-map.ts";
import { loadPoints, type Queries, Shortlist } from "./queries.ts";
import { type ServedCell, Tier } from "./tier.ts";

/** The reach is taken anew after at most this many picks, which stay in the cache meanwhile. */
const MOST_PICKS_AT_ONCE = 4096;
/** It is whole tiles on every kernel path. */
const TIER_ROWS = 48;
const FEWEST_PICKS_FOR_TIERS = 8192;
const DENSE_SHARE = 0.7;

/** Each row's distance before any pick. */
export function firstDistances(
  space: Space,
  rows: WeightedRows,
  isFromOrigin: boolean,
): Float64Array {
  if (!isFromOrigin) return new Float64Array(rows.count).fill(space.maxDistance);
  return space.arena.scoped(() => space.load(rows).distancesTo(space.arena.point(space.width)));
}

/** The positions of each tier's rows. */
function tiersOf({ space, count: picks }: Queries, { rows, center }: ServedCell): Uint32Array[] {
  if (picks < FEWEST_PICKS_FOR_TIERS) return [positions(rows.count)];
  const { arena } = space;
  const squares = arena.scoped(() =>
    space.load(rows).distancesTo(arena.point(space.width, center)),
  );
  const farthestFirst = positions(rows.count).sort((a, b) => squares[b] - squares[a] || a - b);
  return Array.from({ length: Math.ceil(rows.count / TIER_ROWS) }, (_, tier) =>
    farthestFirst.subarray(tier * TIER_ROWS, (tier + 1) * TIER_ROWS),
  );
}

/** `centerCodes` is the address of the centre's codes for all the picks. */
function serveCell(
  picks: Queries,
  cell: ServedCell,
  centerCodes: number,
  falls: Float64Array,
): void {
  const tiers = tiersOf(picks, cell).map((members) => new Tier(picks, cell, members, falls));
  const visitors = new Shortlist(picks.space, MOST_PICKS_AT_ONCE);
  for (let first = 0, end = 0; first < picks.count; first = end) {
    // The first picks shrink the reach fastest.
    const step = Math.min(MOST_PICKS_AT_ONCE, Math.max(3 * GROUP_ROWS, first));
    end = Math.min(picks.count, first + step);
    for (const tier of tiers) {
      const limit = picks.highestCode((TRIANGLE_MARGIN * tier.reach()) ** 2);
      visitors.fill(centerCodes, first, end, limit);
      // Where nearly all are listed, to screen the others too is quicker than to copy those out.
      const areMost = visitors.count >= DENSE_SHARE * (end - first);
      tier.serve(areMost ? positions(end - first, first) : visitors.places());
    }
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
