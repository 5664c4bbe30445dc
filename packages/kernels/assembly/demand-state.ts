// What the picks so far have done for each demand row, and the exact gains that follow from it.
//
// A candidate gains from a row when it is nearer than the row's cutoff. Usually the cutoff is the
// distance to the nearest pick, and a new pick lowers it. Where rows have a capacity, the cutoff
// stays, and picks use up the capacity instead. Either way a gain is
//   Σ weight · clamp(cutoff − distance, 0, capacity).
// The float64 arrays here decide. Each has a float32 copy in the screen's units, rounded up, from
// which gains.ts takes upper bounds.
import { codeAbove, LEAST_CODED } from "./codes";
import { ENTRY_BYTES } from "./gains";

/** Each address is of an array with one entry for each slot. */
@unmanaged
export class DemandState {
  slots: u32;
  weight: usize;
  cutoff: usize;
  /** 0 where picks lower the cutoff instead. */
  capacity: usize;
  /** The last pick that the slot gained from. */
  owner: usize;
  screenWeight: usize;
  screenCutoff: usize;
  screenCapacity: usize;
  /** The cutoffs once more, as the codes of codes.ts. */
  cutoffCodes: usize;
  /** What the screen reports for a distance of 1. */
  screenPerDistance: f64;
  /** The screen's weights are shares of this, which brings any weights into float32's range. */
  largestWeight: f64;
}

/** Covers the rounding of a float64 to float32. */
const STORED_MARGIN: f64 = 1 + 2e-7;
/** The screen counts smaller ones as this large, so that their product cannot underflow. */
const LEAST_WEIGHT: f64 = 1e-30;
const LEAST_CAPACITY: f64 = 1e-7;

export function initDemandState(
  state: DemandState,
  slots: u32,
  weight: usize,
  cutoff: usize,
  capacity: usize,
  owner: usize,
): void {
  state.slots = slots;
  state.weight = weight;
  state.cutoff = cutoff;
  state.capacity = capacity;
  state.owner = owner;
}

/** Gives the state room for its copies, and copies the weights, which never change. */
export function initScreenCopies(
  state: DemandState,
  weight: usize,
  cutoff: usize,
  capacity: usize,
  cutoffCodes: usize,
  screenPerDistance: f64,
): void {
  state.screenWeight = weight;
  state.screenCutoff = cutoff;
  state.screenCapacity = capacity;
  state.cutoffCodes = cutoffCodes;
  state.screenPerDistance = screenPerDistance;
  let largest: f64 = 0;
  for (let slot: u32 = 0; slot < state.slots; slot++) {
    largest = max<f64>(largest, load<f64>(state.weight + slot * 8));
  }
  state.largestWeight = largest;
  for (let slot: u32 = 0; slot < state.slots; slot++) {
    const exact = load<f64>(state.weight + slot * 8);
    store<f32>(weight + slot * 4, exact > 0 ? <f32>max<f64>(exact / largest, LEAST_WEIGHT) : 0);
  }
}

function copyForScreen(state: DemandState, slot: u32): void {
  const factor = state.screenPerDistance * STORED_MARGIN;
  const cutoff = load<f64>(state.cutoff + slot * 8);
  const capacity = state.capacity ? load<f64>(state.capacity + slot * 8) : 1;
  const canGain = cutoff > 0 && capacity > 0;
  let screened = canGain ? <f32>(cutoff * factor + LEAST_CODED * STORED_MARGIN) : <f32>0;
  // A row without weight still needs an owner, but an infinite cutoff times 0 would be NaN.
  if (load<f32>(state.screenWeight + slot * 4) === 0) screened = min<f32>(screened, f32.MAX_VALUE);
  store<f32>(state.screenCutoff + slot * 4, screened);
  store<i16>(state.cutoffCodes + slot * 2, codeAbove(screened));
  if (state.capacity) {
    store<f32>(state.screenCapacity + slot * 4, <f32>(capacity * factor + LEAST_CAPACITY));
  }
}

export function copyAllForScreen(state: DemandState): void {
  for (let slot: u32 = 0; slot < state.slots; slot++) copyForScreen(state, slot);
}

/** What was lost when `a + b` was rounded to `sum`, in each lane. */
function roundingErrors(a: v128, b: v128, sum: v128): v128 {
  const fromB = f64x2.sub(sum, a);
  return f64x2.add(f64x2.sub(a, f64x2.sub(sum, fromB)), f64x2.sub(b, fromB));
}

/**
 * Writes floats whose true sum is the gain on the listed slots, and returns how many: nearly always
 * 4, and at most 2 more for each entry. It adds as src/exact-sum.ts does, which finishes the job.
 * One lane takes the cutoffs and the other the distances, since subtracting them would round.
 */
export function gainParts(
  state: DemandState,
  list: usize,
  distances: usize,
  count: u32,
  parts: usize,
): u32 {
  let plain = f64x2.splat(0);
  let lost = plain;
  let end = parts;
  for (let entry: u32 = 0; entry < count; entry++) {
    const at = load<u32>(list + entry * ENTRY_BYTES) * 8;
    const cutoff = load<f64>(state.cutoff + at);
    const distance = load<f64>(distances + entry * 8);
    if (distance >= cutoff) continue;
    const unweighted = state.capacity
      ? f64x2(min<f64>(cutoff - distance, load<f64>(state.capacity + at)), 0)
      : f64x2(cutoff, -distance);
    const terms = f64x2.mul(unweighted, v128.load64_splat(state.weight + at));
    const newPlain = f64x2.add(plain, terms);
    const errors = inline.always(roundingErrors(plain, terms, newPlain));
    const newLost = f64x2.add(lost, errors);
    const leftovers = inline.always(roundingErrors(lost, errors, newLost));
    plain = newPlain;
    lost = newLost;
    if (v128.any_true(f64x2.ne(leftovers, f64x2.splat(0)))) {
      v128.store(end, leftovers);
      end += 16;
    }
  }
  v128.store(end, plain);
  v128.store(end, lost, 16);
  return <u32>(end - parts) / 8 + 4;
}

/** Records the pick whose distances to the listed slots these are. */
export function applyPick(
  state: DemandState,
  list: usize,
  distances: usize,
  count: u32,
  pick: i32,
): void {
  for (let entry: u32 = 0; entry < count; entry++) {
    const slot = load<u32>(list + entry * ENTRY_BYTES);
    const distance = load<f64>(distances + entry * 8);
    const rise = load<f64>(state.cutoff + slot * 8) - distance;
    if (rise <= 0) continue;
    if (state.capacity) {
      const capacity = state.capacity + slot * 8;
      store<f64>(capacity, max<f64>(0, load<f64>(capacity) - rise));
    } else {
      store<f64>(state.cutoff + slot * 8, distance);
    }
    store<i32>(state.owner + slot * 4, pick);
    copyForScreen(state, slot);
  }
}
