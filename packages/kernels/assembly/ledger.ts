// Exact gains, Σ weight · clamp(level − gap, 0, room), over the slots of a list. See gains.ts for lists.
import { byteDistance, isPlainBytes } from "./bytes";
import { codeAbove, LEAST_CODED } from "./codes";
import { distance } from "./exact";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { isZero, rowAt, Vectors } from "./vectors";

/** Written by src/ledger.ts, in this order. Each address is of an array with one entry for each slot. */
@unmanaged
class Ledger {
  level: usize;
  weight: usize;
  /** 0 where picks lower the level instead of using up room. */
  room: usize;
  owner: usize;
  /** Float32 copies for the screen: in its units, and rounded up. */
  screenLevel: usize;
  screenRoom: usize;
  levelCodes: usize;
  screenPerGap: f64;
}

/** Cover float32 rounding, and underflow. */
const STORED_MARGIN: f64 = 1 + 2e-7;
const LEAST: f64 = 1e-30;

/** Written by src/probe.ts, in this order. A gap is `scale` times the squared distance, warped as in screen.ts. */
@unmanaged
class Probe {
  candidates: Vectors;
  candidate: u32;
  /** The candidate, decoded. */
  point: usize;
  warp: u32;
  scale: f64;
  /** Added to a squared distance for each zero row of the pair. */
  lift: f64;
}

/**
 * Writes the gaps from the candidate to the listed slots, from the entry numbered `first` on, for as long as they are
 * among these rows, whose first has the slot `start`. Returns the entry at which it stopped.
 */
export function exactGaps(
  probe: Probe,
  vectors: Vectors,
  start: u32,
  list: usize,
  first: u32,
  count: u32,
  gaps: usize,
): u32 {
  const candidates = probe.candidates;
  const bytes =
    isPlainBytes(vectors) && isPlainBytes(candidates) ? rowAt(candidates, probe.candidate) : 0;
  const ownLift = isZero(candidates, probe.candidate) ? probe.lift : 0;
  let entry = first;
  for (; entry < count; entry++) {
    const row = load<u32>(list + entry * 8) - start;
    if (row >= vectors.count) break;
    let gap = bytes
      ? byteDistance(rowAt(vectors, row), bytes, vectors.width)
      : distance(vectors, row, probe.point);
    gap += (isZero(vectors, row) ? probe.lift : 0) + ownLift;
    if (probe.warp) gap = sqrt<f64>(gap);
    if (probe.warp === 2) gap = Math.asin(min<f64>(1, gap / 2));
    store<f64>(gaps + entry * 8, probe.scale * gap);
  }
  return entry;
}

export function exactGain(ledger: Ledger, list: usize, gaps: usize, count: u32): f64 {
  let total: f64 = 0;
  for (let at: u32 = 0; at < count * 8; at += 8) {
    const slot = load<u32>(list + at) * 8;
    let rise = load<f64>(ledger.level + slot) - load<f64>(gaps + at);
    if (ledger.room) rise = min<f64>(rise, load<f64>(ledger.room + slot));
    if (rise > 0) total += load<f64>(ledger.weight + slot) * rise;
  }
  return total;
}

function show(ledger: Ledger, slot: u32): void {
  const factor = ledger.screenPerGap * STORED_MARGIN;
  const level = load<f64>(ledger.level + slot * 8);
  const room = ledger.room ? load<f64>(ledger.room + slot * 8) : 1;
  const shown =
    level > 0 && room > 0 ? <f32>(level * factor + LEAST_CODED * STORED_MARGIN) : <f32>0;
  store<f32>(ledger.screenLevel + slot * 4, shown);
  store<i16>(ledger.levelCodes + slot * 2, codeAbove(shown));
  if (ledger.room) store<f32>(ledger.screenRoom + slot * 4, <f32>(room * factor + LEAST));
}

export function showAll(ledger: Ledger, slots: u32): void {
  for (let slot: u32 = 0; slot < slots; slot++) show(ledger, slot);
}

/** Records the pick whose gaps these are. */
export function applyGaps(ledger: Ledger, list: usize, gaps: usize, count: u32, pick: i32): void {
  for (let at: u32 = 0; at < count * 8; at += 8) {
    const slot = load<u32>(list + at);
    const gap = load<f64>(gaps + at);
    const rise = load<f64>(ledger.level + slot * 8) - gap;
    if (rise <= 0) continue;
    if (ledger.room)
      store<f64>(ledger.room + slot * 8, max<f64>(0, load<f64>(ledger.room + slot * 8) - rise));
    else store<f64>(ledger.level + slot * 8, gap);
    store<i32>(ledger.owner + slot * 4, pick);
    show(ledger, slot);
  }
}

/**
 * For `count` slots from `start` on: writes each one's owner, counting from the pick numbered `first`, counts the slots
 * of each owner from that one on, and returns the sum of their levels.
 */
export function tally(
  ledger: Ledger,
  start: u32,
  count: u32,
  first: i32,
  owners: usize,
  sizes: usize,
): f64 {
  let levels: f64 = 0;
  for (let row: u32 = 0; row < count; row++) {
    const owner = load<i32>(ledger.owner + (start + row) * 4) - first;
    store<i32>(owners + row * 4, owner);
    if (owner >= 0) store<f64>(sizes + <u32>owner * 8, load<f64>(sizes + <u32>owner * 8) + 1);
    levels += load<f64>(ledger.level + (start + row) * 8);
  }
  return levels;
}
