import { type ArrayType, copyBytes, inHugePages } from "@greedi/kernels";
import { type DenseRows, type DenseValues, denseTypeOf, type Rows, rowEnd } from "./rows.ts";

/**
 * Some of an input's elements, in order of index. Ties go to the lowest position, and so to the
 * lowest index.
 */
export interface Elements {
  index: Uint32Array;
  rows: Rows;
  /** The columns that constraints use, with labels as numbers. */
  attributes: Float64Array[];
}

/** Below this many values, a loop copies faster than a call can. */
const SHORT_ROW = 48;
/** From this many on, `copyBytes` is worth its longer call. */
const LONG_RUN = 4096;

/**
 * Is shown the shape of some elements, and returns zeroed arrays of the same types and lengths to
 * hold them.
 */
export type Allocator = (shape: Elements) => Elements;

/** What the arrays of a shape are views of. Nothing touches it, so it takes no memory. */
let nowhere = new ArrayBuffer(0);

/** Room for `count` elements like the sources', with `entries` items in all if they are sparse. */
export function allocate(
  sources: Elements[],
  count: number,
  entries: number,
  allocator?: Allocator,
): Elements {
  const array = <T extends ArrayBufferView>(Type: ArrayType<T>, length: number): T => {
    const bytes = length * Type.BYTES_PER_ELEMENT;
    if (allocator && nowhere.byteLength < bytes) nowhere = new ArrayBuffer(2 * bytes);
    if (allocator) return new Type(nowhere, 0, length);
    return inHugePages(new Type(new ArrayBuffer(bytes), 0, length));
  };
  const first = sources[0];
  const width = sources.reduce((most, { rows }) => Math.max(most, rows.width), 0);
  const rows: Rows =
    first.rows.kind === "dense"
      ? {
          kind: "dense",
          count,
          width,
          values: array<DenseValues>(
            denseTypeOf(sources.map(({ rows }) => rows as DenseRows)),
            count * width,
          ),
        }
      : {
          kind: "sparse",
          count,
          width,
          offsets: array<Uint32Array>(Uint32Array, count + 1),
          items: array<Uint32Array>(Uint32Array, entries),
          values: first.rows.values && array<Float64Array>(Float64Array, entries),
        };
  const attributes = first.attributes.map(() => array<Float64Array>(Float64Array, count));
  const elements = { index: array<Uint32Array>(Uint32Array, count), rows, attributes };
  return allocator ? allocator(elements) : elements;
}

/** Consecutive elements of a source, from `start` up to `end`. */
interface Run {
  source: Elements;
  start: number;
  end: number;
}

export function copyValues(
  from: DenseValues | Uint32Array,
  start: number,
  end: number,
  to: DenseValues | Uint32Array,
  at: number,
): void {
  if (end - start <= SHORT_ROW) for (let j = start; j < end; j++) to[at + j - start] = from[j];
  else if (end - start < LONG_RUN || from.constructor !== to.constructor)
    to.set(from.subarray(start, end), at);
  else copyBytes(from.subarray(start, end), to.subarray(at));
}

/** Places must be filled in order. */
function copyRun(
  { index, rows, attributes }: Elements,
  start: number,
  end: number,
  to: Elements,
  place: number,
): void {
  copyValues(index, start, end, to.index, place);
  for (let column = 0; column < attributes.length; column++) {
    copyValues(attributes[column], start, end, to.attributes[column], place);
  }
  const first = rowEnd(rows, start - 1);
  const last = rowEnd(rows, end - 1);
  const at = rowEnd(to.rows, place - 1);
  if (rows.values && to.rows.values) copyValues(rows.values, first, last, to.rows.values, at);
  if (rows.kind === "dense" || to.rows.kind === "dense") return;
  copyValues(rows.items, first, last, to.rows.items, at);
  for (let row = start + 1; row <= end; row++)
    to.rows.offsets[place + row - start] = at + rows.offsets[row] - first;
}

export function joinRuns(sources: Elements[], runs: Run[], allocator?: Allocator): Elements {
  const count = runs.reduce((sum, { start, end }) => sum + end - start, 0);
  const entries = runs.reduce(
    (sum, { source, start, end }) =>
      sum + rowEnd(source.rows, end - 1) - rowEnd(source.rows, start - 1),
    0,
  );
  const joined = allocate(sources, count, entries, allocator);
  let place = 0;
  for (const { source, start, end } of runs) {
    copyRun(source, start, end, joined, place);
    place += end - start;
  }
  return joined;
}

/** A copy of the elements at these positions, each once. */
export function take(source: Elements, positions: Iterable<number>): Elements {
  const sorted = Uint32Array.from(positions).sort();
  const distinct = sorted.filter((position, place) => position !== sorted[place - 1]);
  return joinRuns(
    [source],
    Array.from(distinct, (start) => ({ source, start, end: start + 1 })),
  );
}

/** A copy of the elements that have one of these indices. */
export function takeIndexed(source: Elements, indices: ArrayLike<number>): Elements {
  const places = Array.from(indices, (index) => positionOf(source.index, index));
  return take(
    source,
    places.filter((place) => place >= 0),
  );
}

/** Every element of any source, once. */
export function union(sources: Elements[]): Elements {
  const filled = sources.filter(({ rows }) => rows.count > 0);
  const largest = filled.reduce(
    (most, each) => (each.rows.count > most.rows.count ? each : most),
    sources[0],
  );
  const isWithin = ({ index }: Elements): boolean =>
    index.every((each) => positionOf(largest.index, each) >= 0);
  if (filled.every((each) => each === largest || isWithin(each))) return largest;
  // A merge: the source whose next index is lowest gives all that it has before any other's next.
  const cursors = filled
    .map((source) => ({ source, next: 0, head: source.index[0] }))
    .sort((a, b) => b.head - a.head);
  const runs: Run[] = [];
  let lastTaken = -1;
  for (let cursor = cursors.pop(); cursor; cursor = cursors.pop()) {
    const { source, next, head } = cursor;
    const start = next + Number(head === lastTaken);
    const rival = cursors.at(-1);
    const end = rival ? firstFrom(source.index, rival.head + 1) : source.index.length;
    if (end > start) {
      runs.push({ source, start, end });
      lastTaken = source.index[end - 1];
    }
    if (end === source.index.length) continue;
    cursor.next = end;
    cursor.head = source.index[end];
    cursors.splice(placeAmong(cursors, cursor.head), 0, cursor);
  }
  return joinRuns(filled, runs);
}

/** Where a head belongs among falling ones. */
function placeAmong(cursors: { head: number }[], head: number): number {
  let low = 0;
  let high = cursors.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (cursors[middle].head > head) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The first place in a sorted list whose index is at least this. */
function firstFrom(indices: Uint32Array, index: number): number {
  let low = 0;
  let high = indices.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (indices[middle] < index) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where an index stands in a sorted list of them, or -1. */
export function positionOf(indices: Uint32Array, index: number): number {
  const place = firstFrom(indices, index);
  return place < indices.length && indices[place] === index ? place : -1;
}

/** `count` consecutive numbers. */
export function positions(count: number, first = 0): Uint32Array {
  const all = new Uint32Array(count);
  for (let position = 0; position < count; position++) all[position] = first + position;
  return all;
}
