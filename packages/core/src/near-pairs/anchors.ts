// Greedy on near pairs cannot see how far a tight clump of rows is from everything else: each of
// its rows has only close neighbours, so serving it seems to gain next to nothing. Anchors mend
// that. A few rows of such a clump are credited with what the whole clump would lose without a pick
// of its own, and the first pick among an anchor's neighbours collects that credit.
//
// A cell's rows start out as served from the nearest centre of an earlier cell. What they then lose
// beyond the sight of their own lists is their excess. Anchors are drawn by excess, as k-means++
// draws centres, and each is credited with the excess that it removes. Data of many dimensions has
// hardly any excess, since even a row's nearest neighbours are nearly as far as the next cell.
import type { Vectors } from "@greedi/kernels";
import type { Space } from "../geometry/space.ts";
import { sum } from "../oracle.ts";

/** No more than one row in this many becomes an anchor. */
const ROWS_PER_ANCHOR = 12;

/** The rows of one cell, which are those of some vectors from `start` on. */
export interface Clump {
  vectors: Vectors;
  start: number;
  weights: Float64Array;
  /** The distance up to which each row's list tells what it would lose. */
  sight: Float64Array;
  /** Each row's distance to whatever serves it without a pick in this cell. It is used up. */
  distances: Float64Array;
}

/** Lowers each row's distance to that from the point, if that is nearer. */
export function serveFrom(space: Space, clump: Clump, point: Float64Array): void {
  const { vectors, start, distances, sight } = clump;
  for (let row = 0; row < distances.length; row++) {
    if (distances[row] <= sight[row]) continue;
    const distance = space.rule.fromSquared(vectors.squaredDistance(start + row, point.byteOffset));
    if (distance < distances[row]) distances[row] = distance;
  }
}

function excessOf({ weights, sight, distances }: Clump): Float64Array {
  return distances.map((distance, row) => weights[row] * Math.max(0, distance - sight[row]));
}

/** A position, drawn in proportion to its amount. */
function draw(amounts: Float64Array, random: () => number): number {
  let left = random() * sum(amounts);
  const drawn = amounts.findIndex((amount) => {
    left -= amount;
    return left < 0;
  });
  return drawn >= 0 ? drawn : amounts.findLastIndex((amount) => amount > 0);
}

/** Each row's credit. The first anchor's is multiplied by the number of cells that it stands for. */
export function creditAnchors(
  space: Space,
  clump: Clump,
  standsFor: number,
  random: () => number,
): Float64Array {
  const credits = new Float64Array(clump.weights.length);
  space.arena.scoped(() => {
    const point = space.arena.point(space.width);
    let excess = excessOf(clump);
    for (let anchors = 0; anchors < credits.length / ROWS_PER_ANCHOR; anchors++) {
      const before = sum(excess);
      if (before === 0) return;
      const anchor = draw(excess, random);
      clump.vectors.decode(clump.start + anchor, point);
      serveFrom(space, clump, point);
      excess = excessOf(clump);
      credits[anchor] = (anchors === 0 ? standsFor : 1) * (before - sum(excess));
    }
  });
  return credits;
}
