// Upper bounds on a candidate's gain, Σ weight · clamp(cutoff − distance, 0, capacity), from lower
// bounds on its distances. Those come in two shapes:
//
// - A row of codes has one for each slot, and its `count` is a multiple of 8.
// - A list has an entry for some slots, in ascending order: the slot, and its float32 distance.
//
// `cutoff`, `weight` and `capacity` are float32 arrays by slot. `capacity` is 0 where there is
// none.
import { CODE_BYTES, decodeFour, decodeOne } from "./codes";

export const ENTRY_BYTES: u32 = 8;
const DISTANCE_AT: u32 = 4;
/** Sums stay in float32 for this many slots only, which keeps their relative error below 3e-6. */
const SLOTS_PER_SUM: u32 = 256;

function fourGains(codes: usize, cutoff: usize, weight: usize, capacity: usize, slot: u32): v128 {
  const distances = inline.always(decodeFour(codes + slot * CODE_BYTES));
  let rises = f32x4.pmax(f32x4.sub(v128.load(cutoff + slot * 4), distances), f32x4.splat(0));
  if (capacity) rises = f32x4.pmin(rises, v128.load(capacity + slot * 4));
  return f32x4.mul(rises, v128.load(weight + slot * 4));
}

export function denseGain(
  codes: usize,
  count: u32,
  cutoff: usize,
  weight: usize,
  capacity: usize,
): f64 {
  let total: f64 = 0;
  for (let start: u32 = 0; start < count; start += SLOTS_PER_SUM) {
    const end = min(start + SLOTS_PER_SUM, count);
    let low = f32x4.splat(0);
    let high = low;
    for (let slot = start; slot < end; slot += 8) {
      low = f32x4.add(low, inline.always(fourGains(codes, cutoff, weight, capacity, slot)));
      high = f32x4.add(high, inline.always(fourGains(codes, cutoff, weight, capacity, slot + 4)));
    }
    const sums = f32x4.add(low, high);
    total += f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1);
    total += f32x4.extract_lane(sums, 2) + f32x4.extract_lane(sums, 3);
  }
  return total;
}

/** Lowers each code of `least` to the row's. */
export function lower(codes: usize, count: u32, least: usize): void {
  for (let at: u32 = 0; at < count * CODE_BYTES; at += 16) {
    v128.store(least + at, i16x8.min_s(v128.load(least + at), v128.load(codes + at)));
  }
}

function eightBelow(codes: usize, cutoffCodes: usize, slot: u32): v128 {
  const at = slot * CODE_BYTES;
  return i16x8.lt_s(v128.load(codes + at), v128.load(cutoffCodes + at));
}

/**
 * Sets a bit of `marks` for each slot whose distance is below its cutoff, and returns how many.
 * `cutoffCodes` come from `codeAbove`.
 */
export function markBelow(codes: usize, count: u32, cutoffCodes: usize, marks: usize): u32 {
  // Marks are read 64 at a time, so those past the last slot must be clear.
  store<u64>(marks + (count / 64) * 8, 0);
  let below: u32 = 0;
  let slot: u32 = 0;
  for (; slot + 16 <= count; slot += 16) {
    const low = inline.always(eightBelow(codes, cutoffCodes, slot));
    const high = inline.always(eightBelow(codes, cutoffCodes, slot + 8));
    const bits = i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
    store<u16>(marks + slot / 8, bits);
    below += popcnt(bits);
  }
  if (slot === count) return below;
  const last = i16x8.bitmask(inline.always(eightBelow(codes, cutoffCodes, slot)));
  store<u8>(marks + slot / 8, last);
  return below + popcnt(last);
}

/** Lists the marked slots. */
export function collect(codes: usize, count: u32, marks: usize, list: usize): void {
  let end = list;
  for (let first: u32 = 0; first < count; first += 64) {
    let bits = load<u64>(marks + first / 8);
    while (bits) {
      const slot = first + <u32>ctz(bits);
      store<u32>(end, slot);
      store<f32>(end, decodeOne(codes + slot * CODE_BYTES), DISTANCE_AT);
      end += ENTRY_BYTES;
      // This clears the lowest bit that is set.
      bits &= bits - 1;
    }
  }
}

/**
 * Moves the entries still below their cutoff to `to`, and returns how many. That may be the list's
 * own start, but no later place inside it.
 */
export function prune(list: usize, count: u32, cutoff: usize, to: usize): u32 {
  let end = to;
  for (let at = list; at < list + count * ENTRY_BYTES; at += ENTRY_BYTES) {
    const isBelow = load<f32>(at, DISTANCE_AT) < load<f32>(cutoff + load<u32>(at) * 4);
    // Every entry is copied and the next overwrites it if it fails, as a branch would be guesswork.
    store<u64>(end, load<u64>(at));
    end += <u32>isBelow * ENTRY_BYTES;
  }
  return <u32>(end - to) / ENTRY_BYTES;
}

/** The list must be pruned. */
export function sparseGain(
  list: usize,
  count: u32,
  cutoff: usize,
  weight: usize,
  capacity: usize,
): f64 {
  let total: f64 = 0;
  for (let entry = list; entry < list + count * ENTRY_BYTES; entry += ENTRY_BYTES) {
    const at = load<u32>(entry) * 4;
    let rise = load<f32>(cutoff + at) - load<f32>(entry, DISTANCE_AT);
    if (capacity) rise = min(rise, load<f32>(capacity + at));
    total += rise * load<f32>(weight + at);
  }
  return total;
}
