// Each candidate's screened distances, as a row of a matrix or as a list. Lists keep only the distances still below their row's
// cutoff: cutoffs only fall, so the others can never matter again, and after a few picks they are nearly all.
import { collect, denseGain, markBelow, prune, sparseGain } from "./gains";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { Heap, keyOf, settleTop } from "./heap";

/** Written by src/cache.ts, in this order. */
@unmanaged
class Cache {
  /** The demand state's float32 arrays, and its cutoffs as codes. */
  cutoff: usize;
  weight: usize;
  capacity: usize;
  cutoffCodes: usize;
  slots: u32;
  /** The most entries that a new list may have. */
  longestList: u32;
  /** Room for a bit for each slot. */
  marks: usize;
  /** By candidate: the address of its row or 0, that of its list or 0, and the list's length. */
  rowAt: usize;
  listAt: usize;
  listLength: usize;
  /** The candidates that have lists, by address. */
  listed: usize;
  listedCount: u32;
  lists: usize;
  listsTop: usize;
  listsEnd: usize;
  /** Float64 bounds by candidate, which stand in for all of this while they are there. Or 0. */
  given: usize;
  /** A screened gain is multiplied by the first and divided by the second. */
  scale: f64;
  screenPerDistance: f64;
  refusedBytes: f64;
}

/** Returns the list's new length. */
function pruneList(cache: Cache, candidate: u32, to: usize): u32 {
  const at = candidate * 4;
  const length = prune(
    load<u32>(cache.listAt + at),
    load<u32>(cache.listLength + at),
    cache.cutoff,
    to,
  );
  store<u32>(cache.listAt + at, to);
  store<u32>(cache.listLength + at, length);
  return length;
}

function hasRoom(cache: Cache): bool {
  return (cache.listsEnd - cache.listsTop) >> 3 > cache.longestList;
}

/** Compacting reads every list, so it waits until more than that has been screened in vain. */
function makeRoom(cache: Cache): bool {
  if (hasRoom(cache)) return true;
  cache.refusedBytes += <f64>cache.slots * 4;
  if (cache.refusedBytes < <f64>(cache.listsEnd - cache.lists)) return false;
  cache.refusedBytes = 0;
  cache.listsTop = cache.lists;
  for (let place: u32 = 0; place < cache.listedCount; place++) {
    const length = pruneList(cache, load<u32>(cache.listed + place * 4), cache.listsTop);
    cache.listsTop += length * 8;
  }
  return hasRoom(cache);
}

function screenedGain(cache: Cache, candidate: u32): f64 {
  const at = candidate * 4;
  let list = <usize>load<u32>(cache.listAt + at);
  if (list)
    return sparseGain(
      list,
      pruneList(cache, candidate, list),
      cache.cutoff,
      cache.weight,
      cache.capacity,
    );
  const row = load<u32>(cache.rowAt + at);
  const length = makeRoom(cache)
    ? markBelow(row, cache.slots, cache.cutoffCodes, cache.marks)
    : u32.MAX_VALUE;
  if (length > cache.longestList)
    return denseGain(row, cache.slots, cache.cutoff, cache.weight, cache.capacity);
  list = cache.listsTop;
  collect(row, cache.slots, cache.marks, list);
  store<u32>(cache.listAt + at, list);
  store<u32>(cache.listLength + at, length);
  store<u32>(cache.listed + cache.listedCount++ * 4, candidate);
  cache.listsTop += length * 8;
  return sparseGain(list, length, cache.cutoff, cache.weight, cache.capacity);
}

export function isBoundReady(cache: Cache, candidate: u32): bool {
  return (
    (cache.given |
      load<u32>(cache.rowAt + candidate * 4) |
      load<u32>(cache.listAt + candidate * 4)) !==
    0
  );
}

/** The candidate must be ready. */
export function boundOf(cache: Cache, candidate: u32): f64 {
  if (cache.given) return load<f64>(cache.given + candidate * 8);
  return (cache.scale * screenedGain(cache, candidate)) / cache.screenPerDistance;
}

/** Lowers the top's key to a new bound, unless it has this stamp or a later one, is below the floor or is not ready. */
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
  if (key < floor || load<u32>(heap.stamps + top * 4) >= stamp || !isBoundReady(cache, top))
    return false;
  const bound = boundOf(cache, top);
  store<f64>(
    heap.keys + top * 8,
    min<f64>(key, divisors ? bound / load<f64>(divisors + top * 8) : bound),
  );
  store<u32>(heap.stamps + top * 4, stamp);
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
  while (tightenTop(cache, heap, stamp, floor, divisors));
}

/** Fills `list` with the slots where the candidate may be below the cutoff, and returns how many. It needs its distances. */
export function listOf(cache: Cache, candidate: u32, list: usize): u32 {
  const kept = load<u32>(cache.listAt + candidate * 4);
  if (kept) return prune(kept, load<u32>(cache.listLength + candidate * 4), cache.cutoff, list);
  const row = load<u32>(cache.rowAt + candidate * 4);
  const length = markBelow(row, cache.slots, cache.cutoffCodes, cache.marks);
  collect(row, cache.slots, cache.marks, list);
  return length;
}

/** Forgets the lists, which is due whenever cutoffs rise. */
export function dropLists(cache: Cache): void {
  for (let place: u32 = 0; place < cache.listedCount; place++) {
    store<u32>(cache.listAt + load<u32>(cache.listed + place * 4) * 4, 0);
  }
  cache.listedCount = 0;
  cache.listsTop = cache.lists;
}

/** Gives the first `count` candidates the rows of the matrix at this address, in order. */
export function placeAll(cache: Cache, count: u32, matrix: usize): void {
  for (let row: u32 = 0; row < count; row++)
    store<u32>(cache.rowAt + row * 4, matrix + row * cache.slots * 2);
}
