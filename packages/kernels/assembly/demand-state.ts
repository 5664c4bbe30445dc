// Exact gains, Σ weight · clamp(cutoff − distance, 0, capacity), over the slots of a list. See gains.ts for lists.
import { byteDistance, isPlainBytes } from "./bytes";
import { codeAbove, LEAST_CODED } from "./codes";
import { distance } from "./exact";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { isZero, rowAt, Vectors } from "./vectors";

/** Written by src/demand-state.ts, in this order. Each address is of an array with one entry for each slot. */
@unmanaged
class DemandState {
  cutoff: usize;
  weight: usize;
  /** 0 where picks lower the cutoff instead of using up capacity. */
  capacity: usize;
  owner: usize;
  /** Float32 copies for the screen: in its units, and rounded up. */
  screenCutoff: usize;
  screenCapacity: usize;
  cutoffCodes: usize;
  screenPerDistance: f64;
}

/** Cover float32 rounding, and underflow. */
const STORED_MARGIN: f64 = 1 + 2e-7;
const LEAST: f64 = 1e-30;

/** Written by src/exact-distances.ts, in this order. A distance is `scale` times the squared distance, in a form of screen.ts. */
@unmanaged
class ExactDistances {
  candidates: Vectors;
  candidate: u32;
  /** The candidate, decoded. */
  point: usize;
  form: u32;
  scale: f64;
  /** Added to a squared distance for each zero row of the pair. */
  zeroPenalty: f64;
}

/**
 * Writes the distances from the candidate to the listed slots, from the entry numbered `first` on, for as long as they are
 * among these rows, whose first has the slot `start`. Returns the entry at which it stopped.
 */
export function exactDistances(
  exact: ExactDistances,
  vectors: Vectors,
  start: u32,
  list: usize,
  first: u32,
  count: u32,
  distances: usize,
): u32 {
  const candidates = exact.candidates;
  const bytes =
    isPlainBytes(vectors) && isPlainBytes(candidates) ? rowAt(candidates, exact.candidate) : 0;
  const ownPenalty = isZero(candidates, exact.candidate) ? exact.zeroPenalty : 0;
  let entry = first;
  for (; entry < count; entry++) {
    const row = load<u32>(list + entry * 8) - start;
    if (row >= vectors.count) break;
    let value = bytes
      ? byteDistance(rowAt(vectors, row), bytes, vectors.width)
      : distance(vectors, row, exact.point);
    value += (isZero(vectors, row) ? exact.zeroPenalty : 0) + ownPenalty;
    if (exact.form) value = sqrt<f64>(value);
    if (exact.form === 2) value = Math.asin(min<f64>(1, value / 2));
    store<f64>(distances + entry * 8, exact.scale * value);
  }
  return entry;
}

export function exactGain(state: DemandState, list: usize, distances: usize, count: u32): f64 {
  let total: f64 = 0;
  for (let at: u32 = 0; at < count * 8; at += 8) {
    const slot = load<u32>(list + at) * 8;
    let rise = load<f64>(state.cutoff + slot) - load<f64>(distances + at);
    if (state.capacity) rise = min<f64>(rise, load<f64>(state.capacity + slot));
    if (rise > 0) total += load<f64>(state.weight + slot) * rise;
  }
  return total;
}

function copyForScreen(state: DemandState, slot: u32): void {
  const factor = state.screenPerDistance * STORED_MARGIN;
  const cutoff = load<f64>(state.cutoff + slot * 8);
  const capacity = state.capacity ? load<f64>(state.capacity + slot * 8) : 1;
  const screened =
    cutoff > 0 && capacity > 0 ? <f32>(cutoff * factor + LEAST_CODED * STORED_MARGIN) : <f32>0;
  store<f32>(state.screenCutoff + slot * 4, screened);
  store<i16>(state.cutoffCodes + slot * 2, codeAbove(screened));
  if (state.capacity) store<f32>(state.screenCapacity + slot * 4, <f32>(capacity * factor + LEAST));
}

export function copyAllForScreen(state: DemandState, slots: u32): void {
  for (let slot: u32 = 0; slot < slots; slot++) copyForScreen(state, slot);
}

/** Records the pick whose distances these are. */
export function applyPick(
  state: DemandState,
  list: usize,
  distances: usize,
  count: u32,
  pick: i32,
): void {
  for (let at: u32 = 0; at < count * 8; at += 8) {
    const slot = load<u32>(list + at);
    const distance = load<f64>(distances + at);
    const rise = load<f64>(state.cutoff + slot * 8) - distance;
    if (rise <= 0) continue;
    if (state.capacity)
      store<f64>(
        state.capacity + slot * 8,
        max<f64>(0, load<f64>(state.capacity + slot * 8) - rise),
      );
    else store<f64>(state.cutoff + slot * 8, distance);
    store<i32>(state.owner + slot * 4, pick);
    copyForScreen(state, slot);
  }
}

/**
 * For `count` slots from `start` on: writes each one's owner, counting from the pick numbered `first`, counts the slots
 * of each owner from that one on, and returns the sum of their cutoffs.
 */
export function tally(
  state: DemandState,
  start: u32,
  count: u32,
  first: i32,
  owners: usize,
  sizes: usize,
): f64 {
  let cutoffs: f64 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const owner = load<i32>(state.owner + (start + row) * 4) - first;
    store<i32>(owners + row * 4, owner);
    if (owner >= 0) store<f64>(sizes + <u32>owner * 8, load<f64>(sizes + <u32>owner * 8) + 1);
    cutoffs += load<f64>(state.cutoff + (start + row) * 8);
  }
  return cutoffs;
}
