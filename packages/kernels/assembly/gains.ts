// Upper bounds on a candidate's gain, Σ weight · clamp(cutoff − distance, 0, capacity), from lower bounds on its distances.
// A row of distances holds codes, and its `count` is a multiple of 8. A list holds pairs of a row number and a float32
// distance. `capacity` is 0 where nothing caps a row's gain.
import { decodeFour, decodeOne } from "./codes";

export const ENTRY_BYTES: u32 = 8;
/** Sums stay in float32 for this many bytes only, which keeps their relative error below 3e-6. */
const RUN: u32 = 1024;

function term(distances: usize, cutoff: usize, weight: usize, capacity: usize, at: u32): v128 {
  const four = inline.always(decodeFour(distances + (at >> 1)));
  let gain = f32x4.pmax(f32x4.sub(v128.load(cutoff + at), four), f32x4.splat(0));
  if (capacity) gain = f32x4.pmin(gain, v128.load(capacity + at));
  return f32x4.mul(gain, v128.load(weight + at));
}

export function denseGain(
  distances: usize,
  count: u32,
  cutoff: usize,
  weight: usize,
  capacity: usize,
): f64 {
  let total: f64 = 0;
  for (let start: u32 = 0; start < count * 4; start += RUN) {
    const end = min(start + RUN, count * 4);
    let even = f32x4.splat(0);
    let odd = even;
    for (let at = start; at < end; at += 32) {
      even = f32x4.add(even, inline.always(term(distances, cutoff, weight, capacity, at)));
      odd = f32x4.add(odd, inline.always(term(distances, cutoff, weight, capacity, at + 16)));
    }
    const sums = f32x4.add(even, odd);
    total += f32x4.extract_lane(sums, 0) + f32x4.extract_lane(sums, 1);
    total += f32x4.extract_lane(sums, 2) + f32x4.extract_lane(sums, 3);
  }
  return total;
}

/** Lowers each code of `least` to the row's. */
export function lower(distances: usize, count: u32, least: usize): void {
  for (let at: u32 = 0; at < count * 2; at += 16) {
    v128.store(least + at, i16x8.min_s(v128.load(least + at), v128.load(distances + at)));
  }
}

/** Sets a bit of `marks` for each row whose distance is below its cutoff, given by `codeAbove`. Returns how many. */
export function markBelow(distances: usize, count: u32, cutoffCodes: usize, marks: usize): u32 {
  store<u64>(marks + (count >> 6) * 8, 0);
  let below: u32 = 0;
  let row: u32 = 0;
  for (; row + 16 <= count; row += 16) {
    const low = i16x8.lt_s(v128.load(distances + row * 2), v128.load(cutoffCodes + row * 2));
    const high = i16x8.lt_s(
      v128.load(distances + row * 2, 16),
      v128.load(cutoffCodes + row * 2, 16),
    );
    const bits = i8x16.bitmask(i8x16.narrow_i16x8_s(low, high));
    store<u16>(marks + (row >> 3), bits);
    below += popcnt(bits);
  }
  if (row === count) return below;
  const last = i16x8.bitmask(
    i16x8.lt_s(v128.load(distances + row * 2), v128.load(cutoffCodes + row * 2)),
  );
  store<u8>(marks + (row >> 3), last);
  return below + popcnt(last);
}

/** Lists the marked rows. */
export function collect(distances: usize, count: u32, marks: usize, list: usize): void {
  let end = list;
  for (let first: u32 = 0; first < count; first += 64) {
    for (let bits = load<u64>(marks + (first >> 3)); bits; bits &= bits - 1) {
      const row = first + <u32>ctz(bits);
      store<u32>(end, row);
      store<f32>(end, decodeOne(distances + row * 2), 4);
      end += 8;
    }
  }
}

/** Moves the entries still below their cutoff to `to`, which is not inside the list, and returns how many. */
export function prune(list: usize, count: u32, cutoff: usize, to: usize): u32 {
  let end = to;
  for (let at = list; at < list + count * 8; at += 8) {
    const isBelow = load<f32>(at, 4) < load<f32>(cutoff + load<u32>(at) * 4);
    store<u64>(end, load<u64>(at));
    end += (<u32>isBelow) << 3;
  }
  return <u32>(end - to) >> 3;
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
  for (let at = list; at < list + count * 8; at += 8) {
    const row = load<u32>(at) * 4;
    let gain = load<f32>(cutoff + row) - load<f32>(at, 4);
    if (capacity) gain = min(gain, load<f32>(capacity + row));
    total += gain * load<f32>(weight + row);
  }
  return total;
}
