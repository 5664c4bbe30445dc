// Divides rows into cells, by a few steps of k-means on a sample. That leaves some cells far too
// large, and those are divided again. Cells need not be good for a search to be right, only for it
// to be fast.
import { roundUp } from "@greedi/kernels";
import { positions } from "../elements.ts";
import type { Space } from "../geometry/space.ts";
import { groupPositions, membersOf, takeRows } from "../rearrange.ts";
import type { Rows } from "../rows.ts";
import type { Cell } from "./cell-map.ts";
import { loadPoints, Queries, Shortlist } from "./queries.ts";

/** Smaller cells leave fewer rows to compare, but more centres. */
export const CELL_ROWS = 320;
/** A cell of more than this many times the size wanted is divided again. */
const OVERSIZE = 1.6;
const MOST_CENTERS_AT_ONCE = 64;
const SAMPLE_ROWS_PER_CENTER = 48;
const K_MEANS_STEPS = 4;
/** Rows that so many divisions have not parted are as good as equal. */
const MOST_DIVISIONS = 12;

/** The number of each query's nearest centre, as far as the screen can tell them apart. */
export function nearestCenters(queries: Queries, centers: Float64Array): Int32Array {
  const { space } = queries;
  const owners = new Int32Array(queries.count);
  space.arena.scoped(() => {
    const points = loadPoints(space, centers);
    const tied = new Shortlist(space, points.count);
    queries.screen(positions(queries.count), queries.quantize(points), (query, codes) => {
      tied.fill(codes, 0, points.count, space.arena.kernels.lowestCode(codes, points.count));
      // Far from the middle of the data, the screen sees no distance at all between close points.
      if (tied.count > 1) queries.measure(query, points, tied);
      let nearest = 0;
      for (let entry = 1; entry < tied.count; entry++) {
        if (tied.distances[entry] < tied.distances[nearest]) nearest = entry;
      }
      owners[query] = tied.slotAt(nearest);
    });
  });
  return owners;
}

/** Moves each centre that has rows to their mean. */
function moveCenters(sample: Queries, centers: Float64Array): void {
  const { arena, width } = sample.space;
  const owners = nearestCenters(sample, centers);
  arena.scoped(() => {
    // The kernels work in pairs.
    const stride = roundUp(width, 2);
    const origin = arena.point(width, centers.subarray(0, width));
    const count = centers.length / width;
    const points = arena.point(count * stride);
    sample.vectors.addToOwn({ points, stride, owners }, origin);
    for (const [cell, { length }] of membersOf(owners, count).entries()) {
      for (let j = 0; j < width && length > 0; j++) {
        centers[cell * width + j] = origin[j] + points[cell * stride + j] / length;
      }
    }
  });
}

/** One position from each of `count` equal stretches of the positions below `size`. */
function spread(count: number, size: number, random: () => number): Uint32Array {
  const edge = (place: number): number => Math.floor((place * size) / count);
  return positions(count).map((place) => edge(place) + random() * (edge(place + 1) - edge(place)));
}

function kMeans(space: Space, rows: Rows, count: number, random: () => number): Float64Array {
  const { arena, width } = space;
  const drawn = spread(Math.min(rows.count, SAMPLE_ROWS_PER_CENTER * count), rows.count, random);
  const centers = new Float64Array(count * width);
  arena.scoped(() => {
    const sample = new Queries(space, takeRows(rows, drawn, arena));
    const point = arena.point(width);
    for (const [cell, row] of spread(count, sample.count, random).entries()) {
      sample.vectors.decode(row, point);
      centers.set(point, cell * width);
    }
    for (let step = 0; step < K_MEANS_STEPS; step++) moveCenters(sample, centers);
  });
  return centers;
}

/** One step of dividing: the cells of one run of k-means, whatever their sizes. */
function divideOnce(space: Space, rows: Rows, size: number, random: () => number): Cell[] {
  const { arena, width } = space;
  const count = Math.min(MOST_CENTERS_AT_ONCE, Math.max(1, Math.round(rows.count / size)));
  const centers = kMeans(space, rows, count, random);
  const centerAt = (cell: number): Float64Array => centers.slice(cell * width, (cell + 1) * width);
  return arena.scoped(() => {
    const queries = new Queries(space, rows);
    const cells = membersOf(nearestCenters(queries, centers), count).map((members, cell) => {
      const center = centerAt(cell);
      const address = arena.point(width, center).byteOffset;
      let farthest = 0;
      for (const row of members) {
        farthest = Math.max(farthest, queries.vectors.squaredDistance(row, address));
      }
      return { members, center, radius: Math.sqrt(farthest) };
    });
    return cells.filter(({ members }) => members.length > 0);
  });
}

function cutEvenly(cell: Cell, size: number): Cell[] {
  return Array.from({ length: Math.ceil(cell.members.length / size) }, (_, piece) => ({
    ...cell,
    members: cell.members.subarray(piece * size, (piece + 1) * size),
  }));
}

/** Divides rows into cells of about `size` rows. */
export function divide(
  space: Space,
  rows: Rows,
  size: number,
  random: () => number,
  divisions = 1,
): Cell[] {
  if (rows.count === 0) return [];
  const { arena } = space;
  return divideOnce(space, rows, size, random).flatMap((cell) => {
    const { members } = cell;
    if (members.length <= OVERSIZE * size) return [cell];
    if (cell.radius === 0 || divisions === MOST_DIVISIONS) return cutEvenly(cell, size);
    const parts = arena.scoped(() =>
      divide(space, takeRows(rows, members, arena), size, random, divisions + 1),
    );
    return parts.map((part) => ({
      ...part,
      members: part.members.map((place) => members[place]),
    }));
  });
}

/** Divides each group's rows by themselves. */
export function divideByGroup(
  space: Space,
  rows: Rows,
  groups: Float64Array,
  random: () => number,
): Cell[] {
  return [...groupPositions(groups)].flatMap(([group, own]) =>
    divide(space, takeRows(rows, own), CELL_ROWS, random).map((cell) => ({
      ...cell,
      members: cell.members.map((place) => own[place]),
      group,
    })),
  );
}
