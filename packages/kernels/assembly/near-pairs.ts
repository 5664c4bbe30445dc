// Finds the few small codes in rows of screened squared distances. See codes.ts for codes, and
// gains.ts for lists. A row of codes has room for a multiple of 8, whatever its count.
import { codeAbove, decodeOne, LEAST_CODED } from "./codes";
import { ENTRY_BYTES } from "./gains";

/** The highest code that a screened distance of at most this much can have. */
export function highestCodeFor(screened: f64): i32 {
  return codeAbove(<f32>screened);
}

/** A bit for each of the eight codes from `first` on that exists and is at most its limit. */
function marksAtMost(codes: usize, first: u32, count: u32, limits: v128): u32 {
  const marks: u32 = i16x8.bitmask(i16x8.le_s(v128.load(codes + first * 2), limits));
  return first + 8 <= count ? marks : marks & ((1 << (count - first)) - 1);
}

/** Lists the places, from `first` on, whose codes are at most `limit`, and returns how many. */
export function listAtMost(codes: usize, first: u32, count: u32, limit: i32, list: usize): u32 {
  const limits = i16x8.splat(<i16>limit);
  let listed: u32 = 0;
  for (let eight = first & ~7; eight < count; eight += 8) {
    let marks = inline.always(marksAtMost(codes, eight, count, limits));
    for (; marks; marks &= marks - 1) {
      const place = eight + ctz(marks);
      if (place >= first) store<u32>(list + listed++ * ENTRY_BYTES, place);
    }
  }
  return listed;
}

/**
 * For each query, the `wanted` lowest codes seen so far and their targets. A query has room for
 * more than that, so that the worst are dropped many at a time.
 */
@unmanaged
class NearestLists {
  wanted: u32;
  /** A multiple of 8. */
  room: u32;
  /** By query, `room` of each. */
  codes: usize;
  targets: usize;
  /** By query: the entries in use, and the highest code that may still enter. */
  counts: usize;
  limits: usize;
}

export function initNearestLists(
  lists: NearestLists,
  wanted: u32,
  room: u32,
  codes: usize,
  targets: usize,
  counts: usize,
  limits: usize,
): void {
  lists.wanted = wanted;
  lists.room = room;
  lists.codes = codes;
  lists.targets = targets;
  lists.counts = counts;
  lists.limits = limits;
}

function countAtMost(codes: usize, count: u32, limit: i32): u32 {
  const limits = i16x8.splat(<i16>limit);
  let fours = i32x4.splat(0);
  let first: u32 = 0;
  for (; first + 8 <= count; first += 8) {
    // A comparison that holds gives -1.
    const marks = i16x8.le_s(v128.load(codes + first * 2), limits);
    fours = i32x4.add(fours, i32x4.dot_i16x8_s(marks, marks));
  }
  const twos = i32x4.add(fours, i64x2.shuffle(fours, fours, 1, 0));
  const total = i32x4.extract_lane(twos, 0) + i32x4.extract_lane(twos, 1);
  return first < count ? total + popcnt(marksAtMost(codes, first, count, limits)) : total;
}

/** Cuts a query's list down to the wanted number. Among equal codes, the earliest stay. */
export function keepNearest(lists: NearestLists, query: u32): void {
  const count = load<u32>(lists.counts + query * 4);
  const wanted = lists.wanted;
  if (count <= wanted) return;
  const codes = lists.codes + query * lists.room * 2;
  const targets = lists.targets + query * lists.room * 4;
  let last: i32 = i16.MIN_VALUE;
  for (let high: i32 = i16.MAX_VALUE; last < high; ) {
    const middle = (last + high) >> 1;
    if (countAtMost(codes, count, middle) >= wanted) high = middle;
    else last = middle + 1;
  }
  let ties = last > i16.MIN_VALUE ? wanted - countAtMost(codes, count, last - 1) : wanted;
  let kept: u32 = 0;
  for (let entry: u32 = 0; entry < count; entry++) {
    const code = <i32>load<i16>(codes + entry * 2);
    store<i16>(codes + kept * 2, code);
    store<u32>(targets + kept * 4, load<u32>(targets + entry * 4));
    const isKeptTie = <u32>(code === last) & <u32>(ties > 0);
    ties -= isKeptTie;
    kept += <u32>(code < last) | isKeptTie;
  }
  store<u32>(lists.counts + query * 4, kept);
  store<i32>(lists.limits + query * 4, last - 1);
}

/** Shows a query its codes for `count` targets, whose numbers are at `numbers`. */
export function offerNearest(
  lists: NearestLists,
  query: u32,
  row: usize,
  count: u32,
  numbers: usize,
): void {
  const room = lists.room;
  const codes = lists.codes + query * room * 2;
  const targets = lists.targets + query * room * 4;
  let used = load<u32>(lists.counts + query * 4);
  let limit = load<i32>(lists.limits + query * 4);
  for (let first: u32 = 0; first < count && limit >= i16.MIN_VALUE; first += 8) {
    let marks = inline.always(marksAtMost(row, first, count, i16x8.splat(<i16>limit)));
    if (!marks) continue;
    for (; marks; marks &= marks - 1) {
      const place = first + ctz(marks);
      store<i16>(codes + used * 2, load<i16>(row + place * 2));
      store<u32>(targets + used * 4, load<u32>(numbers + place * 4));
      used++;
    }
    store<u32>(lists.counts + query * 4, used);
    if (used + 8 <= room) continue;
    keepNearest(lists, query);
    used = lists.wanted;
    limit = load<i32>(lists.limits + query * 4);
  }
}

/** Writes the screened distances of a query's list as float64, and returns how many it has. */
export function decodeNearest(lists: NearestLists, query: u32, out: usize): u32 {
  keepNearest(lists, query);
  const count = load<u32>(lists.counts + query * 4);
  const codes = lists.codes + query * lists.room * 2;
  for (let entry: u32 = 0; entry < count; entry++) {
    store<f64>(out + entry * 8, <f64>(decodeOne(codes + entry * 2) - LEAST_CODED));
  }
  return count;
}

/** Lists the places whose codes are at most their own limits, and returns how many. */
export function listAtMostOwn(codes: usize, count: u32, limits: usize, list: usize): u32 {
  let listed: u32 = 0;
  for (let first: u32 = 0; first < count; first += 8) {
    let marks = inline.always(marksAtMost(codes, first, count, v128.load(limits + first * 2)));
    for (; marks; marks &= marks - 1) store<u32>(list + listed++ * ENTRY_BYTES, first + ctz(marks));
  }
  return listed;
}

/**
 * The first of the rows from `first` up to `end` in which a code is at most its own limit, or `end`.
 * A row has `stride` codes, which is a multiple of 8, and so do the limits.
 */
export function firstRowAtMost(
  matrix: usize,
  stride: u32,
  first: u32,
  end: u32,
  limits: usize,
): u32 {
  for (let row = first; row < end; row++) {
    const codes = matrix + row * stride * 2;
    let marks = i16x8.splat(0);
    for (let at: u32 = 0; at < stride * 2; at += 16) {
      marks = v128.or(marks, i16x8.le_s(v128.load(codes + at), v128.load(limits + at)));
    }
    if (v128.any_true(marks)) return row;
  }
  return end;
}

/** The lowest code of a row. */
export function lowestCode(codes: usize, count: u32): i32 {
  let eight = i16x8.splat(i16.MAX_VALUE);
  let place: u32 = 0;
  for (; place + 8 <= count; place += 8) eight = i16x8.min_s(eight, v128.load(codes + place * 2));
  const four = i16x8.min_s(eight, i64x2.shuffle(eight, eight, 1, 0));
  const two = i16x8.min_s(four, i32x4.shuffle(four, four, 1, 0, 3, 2));
  let lowest = min<i32>(i16x8.extract_lane_s(two, 0), i16x8.extract_lane_s(two, 1));
  for (; place < count; place++) lowest = min<i32>(lowest, load<i16>(codes + place * 2));
  return lowest;
}
