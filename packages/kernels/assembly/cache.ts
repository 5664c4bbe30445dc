// Remembers each candidate's screened distances, so that its gain can be bounded again and again.
//
// They arrive as a row of a matrix, with a code for every slot. Only the slots where the candidate
// may be below the cutoff matter, and since cutoffs only fall, the others never matter again. So as
// soon as few are left, they are copied to a list, which outlives the matrix and shrinks each time
// it is read. Lists lie one after another in a region of fixed size, which is compacted when full.
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { DemandState } from "./demand-state";
import { collect, denseGain, ENTRY_BYTES, markBelow, prune, sparseGain } from "./gains";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { Heap, keyOf, settleTop } from "./heap";
import { runningBound } from "./running-bounds";

@unmanaged
class Cache {
  state: DemandState;
  /** Turns a gain in the screen's units into a bound. */
  scale: f64;
  /** Room for a bit for each slot. */
  marks: usize;
  /** By candidate: the address of its row or 0, that of its list or 0, and the list's length. */
  rowAt: usize;
  listAt: usize;
  listLength: usize;
  /** The candidates that have lists, in the order of those lists' addresses. */
  listed: usize;
  listedCount: u32;
  /** The most entries that a new list may have. */
  longestList: u32;
  /** The region for lists: its start, its first free byte and its end. */
  lists: usize;
  listsTop: usize;
  listsEnd: usize;
  /** About how much has been screened since the region was last compacted, and found no room. */
  refusedBytes: f64;
  /** Float64 bounds by candidate, which stand in for all of this while they are there. Or 0. */
  given: usize;
  /** The sums of running-bounds.ts or 0. */
  started: usize;
  lost: usize;
}

/** Covers float32 rounding in a screened gain. */
const GAIN_MARGIN: f64 = 1 + 1e-5;

/** `scale` multiplies every gain. The record and the tables must be zeroed. */
export function initCache(
  cache: Cache,
  state: DemandState,
  scale: f64,
  marks: usize,
  rowAt: usize,
  listAt: usize,
  listLength: usize,
  listed: usize,
): void {
  cache.state = state;
  cache.scale = scale * state.largestWeight * GAIN_MARGIN;
  cache.marks = marks;
  cache.rowAt = rowAt;
  cache.listAt = listAt;
  cache.listLength = listLength;
  cache.listed = listed;
}

export function keepListsIn(cache: Cache, region: usize, bytes: u32, longestList: u32): void {
  cache.lists = region;
  cache.listsTop = region;
  cache.listsEnd = region + bytes;
  cache.longestList = longestList;
}

export function giveBounds(cache: Cache, bounds: usize): void {
  cache.given = bounds;
}

export function giveRunningBounds(cache: Cache, started: usize, lost: usize): void {
  cache.started = started;
  cache.lost = lost;
}

/** Moves what is left of the candidate's list to an address, and returns its new length. */
function pruneList(cache: Cache, candidate: u32, to: usize): u32 {
  const listAt = cache.listAt + candidate * 4;
  const lengthAt = cache.listLength + candidate * 4;
  const length = prune(load<u32>(listAt), load<u32>(lengthAt), cache.state.screenCutoff, to);
  store<u32>(listAt, to);
  store<u32>(lengthAt, length);
  return length;
}

function hasRoom(cache: Cache): bool {
  return <u32>(cache.listsEnd - cache.listsTop) / ENTRY_BYTES > cache.longestList;
}

/** Compacting reads every list, so it waits until more than that has been screened in vain. */
function makeRoom(cache: Cache): bool {
  if (hasRoom(cache)) return true;
  cache.refusedBytes += <f64>cache.state.slots * 4;
  if (cache.refusedBytes < <f64>(cache.listsEnd - cache.lists)) return false;
  cache.refusedBytes = 0;
  cache.listsTop = cache.lists;
  for (let place: u32 = 0; place < cache.listedCount; place++) {
    const length = pruneList(cache, load<u32>(cache.listed + place * 4), cache.listsTop);
    cache.listsTop += length * ENTRY_BYTES;
  }
  return hasRoom(cache);
}

/** Turns the candidate's row into a list if that is short and finds room, and says if it did. */
function startList(cache: Cache, candidate: u32, row: usize): bool {
  if (!makeRoom(cache)) return false;
  const state = cache.state;
  const length = markBelow(row, state.slots, state.cutoffCodes, cache.marks);
  if (length > cache.longestList) return false;
  collect(row, state.slots, cache.marks, cache.listsTop);
  store<u32>(cache.listAt + candidate * 4, cache.listsTop);
  store<u32>(cache.listLength + candidate * 4, length);
  store<u32>(cache.listed + cache.listedCount * 4, candidate);
  cache.listedCount++;
  cache.listsTop += length * ENTRY_BYTES;
  return true;
}

function inGainUnits(cache: Cache, screened: f64): f64 {
  return cache.scale * (screened / cache.state.screenPerDistance);
}

/** A bound on the gain of whatever has this row of codes. */
export function boundOfRow(cache: Cache, row: usize): f64 {
  const state = cache.state;
  const gain = denseGain(
    row,
    state.slots,
    state.screenCutoff,
    state.screenWeight,
    state.screenCapacity,
  );
  return inGainUnits(cache, gain);
}

function boundOfList(cache: Cache, candidate: u32): f64 {
  const state = cache.state;
  const gain = sparseGain(
    load<u32>(cache.listAt + candidate * 4),
    load<u32>(cache.listLength + candidate * 4),
    state.screenCutoff,
    state.screenWeight,
    state.screenCapacity,
  );
  return inGainUnits(cache, gain);
}

export function isBoundReady(cache: Cache, candidate: u32): bool {
  const hasRow = load<u32>(cache.rowAt + candidate * 4) !== 0;
  const hasList = load<u32>(cache.listAt + candidate * 4) !== 0;
  return cache.given !== 0 || hasRow || hasList;
}

/** The candidate must be ready. */
export function boundOf(cache: Cache, candidate: u32): f64 {
  if (cache.given) return load<f64>(cache.given + candidate * 8);
  const list = load<u32>(cache.listAt + candidate * 4);
  const row = load<u32>(cache.rowAt + candidate * 4);
  if (list) pruneList(cache, candidate, list);
  else if (!startList(cache, candidate, row)) return boundOfRow(cache, row);
  return boundOfList(cache, candidate);
}

/**
 * Lowers the top's key to a new bound and returns true, unless it has this stamp or a later one, is
 * below the floor or is not ready.
 */
export function tightenTop(
  cache: Cache,
  heap: Heap,
  stamp: u32,
  floor: f64,
  divisors: usize,
): bool {
  if (heap.size === 0) return false;
  const top = load<u32>(heap.order);
  const key = keyOf(heap, top);
  const isFresh = load<u32>(heap.stamps + top * 4) >= stamp;
  if (key < floor || isFresh || !isBoundReady(cache, top)) return false;
  const divisor = divisors ? load<f64>(divisors + top * 8) : 1;
  const running = cache.started ? runningBound(cache.started, cache.lost, top) : Infinity;
  const quickKey = inGainUnits(cache, running) / divisor;
  if (quickKey < key) {
    // It stays stale, so it gets a bound of its own if it comes to the top again.
    store<f64>(heap.keys + top * 8, quickKey);
  } else {
    store<f64>(heap.keys + top * 8, min<f64>(key, boundOf(cache, top) / divisor));
    store<u32>(heap.stamps + top * 4, stamp);
  }
  settleTop(heap);
  return true;
}

export function tightenAll(
  cache: Cache,
  heap: Heap,
  stamp: u32,
  floor: f64,
  divisors: usize,
): void {
  let hasTightened = true;
  while (hasTightened) hasTightened = tightenTop(cache, heap, stamp, floor, divisors);
}

/**
 * Fills `list` with the slots where the candidate may be below the cutoff, and returns how many.
 * The candidate must have a row or a list.
 */
export function listOf(cache: Cache, candidate: u32, list: usize): u32 {
  const state = cache.state;
  const kept = load<u32>(cache.listAt + candidate * 4);
  if (kept) {
    return prune(kept, load<u32>(cache.listLength + candidate * 4), state.screenCutoff, list);
  }
  const row = load<u32>(cache.rowAt + candidate * 4);
  const length = markBelow(row, state.slots, state.cutoffCodes, cache.marks);
  collect(row, state.slots, cache.marks, list);
  return length;
}

/** Forgets the lists, which is due whenever cutoffs rise. */
export function dropLists(cache: Cache): void {
  for (let place: u32 = 0; place < cache.listedCount; place++) {
    const candidate = load<u32>(cache.listed + place * 4);
    store<u32>(cache.listAt + candidate * 4, 0);
  }
  cache.listedCount = 0;
  cache.listsTop = cache.lists;
}

/** Gives the first `count` candidates the rows of the matrix at this address, in order. */
export function placeAll(cache: Cache, count: u32, matrix: usize): void {
  const rowBytes = cache.state.slots * 2;
  for (let row: u32 = 0; row < count; row++) {
    store<u32>(cache.rowAt + row * 4, matrix + row * rowBytes);
  }
}
