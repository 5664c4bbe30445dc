// A row's level is the distance that it counts for until a candidate in its list is picked: a
// little more than that of the last of them.
//
// With such levels, Greedy cannot see how far a tight clump of rows is from everything else: each
// of its rows has only close neighbours, so serving it seems to gain next to nothing. Anchors mend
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
import { deriveSeed, uniformAt } from "../random.ts";
import { type CellMap, centerOf } from "./cell-map.ts";
import { loadPoints } from "./queries.ts";

/** A row's level is this many times the squared distance of its last neighbour. */
const LEVEL_FACTOR = 1.1;
/** Only beyond this many times that squared distance is a row left to an anchor. */
const SIGHT_FACTOR = 2;
/** No more than one row in this many becomes an anchor. */
const ROWS_PER_ANCHOR = 12;

/** The rows of one cell, which are those of some vectors from `start` on. */
interface Clump {
  vectors: Vectors;
  start: number;
  weights: Float64Array;
  /** The distance up to which each row's list tells what it would lose. */
  sight: Float64Array;
  /** Each row's distance to whatever serves it without a pick in this cell. It is used up. */
  distances: Float64Array;
}

/** Lowers each row's distance to that from the point, if that is nearer. */
function serveFrom(space: Space, clump: Clump, point: Float64Array): void {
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

/** Each row's credit. The first anchor's is multiplied by the cells that it stands for. */
function creditAnchors(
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

/** Some rows of a cell: their weights, and their distances before any pick. */
interface CellRows {
  cell: number;
  weights: Float64Array;
  cutoffs: Float64Array;
}

export class Levels {
  readonly #space: Space;
  readonly #map: CellMap;
  readonly #centers: Vectors;
  readonly #seed: number;
  /** Each cell's turn in a random order. */
  readonly #turns: Float64Array;

  constructor(space: Space, map: CellMap, seed: number) {
    const order = deriveSeed(seed, "cell order");
    this.#space = space;
    this.#map = map;
    this.#centers = loadPoints(space, map.centers);
    this.#seed = seed;
    this.#turns = map.radii.map((_, cell) => uniformAt(order, cell));
  }

  /**
   * The levels of a cell's rows, which are the vectors from `start` on. `lasts` has the squared
   * distance of each one's last neighbour.
   */
  cell(
    { cell, weights, cutoffs }: CellRows,
    vectors: Vectors,
    start: number,
    lasts: Float64Array,
  ): Float64Array {
    const space = this.#space;
    const { fromSquared } = space.rule;
    const sight = lasts.map((last) => fromSquared(SIGHT_FACTOR * last));
    const clump = { vectors, start, weights, sight, distances: cutoffs.slice() };
    const earlier = space.arena.scoped(() => this.#serveFromEarlier(cell, clump));
    // The earlier a cell comes, the more of the cells around it have yet to come.
    const standsFor = this.#turns.length / (earlier + 1);
    const anchorSeed = deriveSeed(this.#seed, `anchors of ${cell}`);
    let draws = 0;
    const credits = creditAnchors(space, clump, standsFor, () => uniformAt(anchorSeed, draws++));
    return lasts.map(
      (last, row) =>
        Math.min(cutoffs[row], fromSquared(LEVEL_FACTOR * last)) + credits[row] / weights[row],
    );
  }

  /** Serves the rows from the nearest centre of an earlier cell, and counts the earlier cells. */
  #serveFromEarlier(cell: number, clump: Clump): number {
    const turns = this.#turns;
    const point = this.#space.arena.point(this.#space.width, centerOf(this.#map, cell));
    const address = point.byteOffset;
    let nearest = { cell, squared: Number.POSITIVE_INFINITY };
    let earlier = 0;
    for (let other = 0; other < turns.length; other++) {
      if (turns[other] >= turns[cell]) continue;
      earlier++;
      const squared = this.#centers.squaredDistance(other, address);
      if (squared < nearest.squared) nearest = { cell: other, squared };
    }
    point.set(centerOf(this.#map, nearest.cell));
    if (earlier > 0) serveFrom(this.#space, clump, point);
    return earlier;
  }
}
