// Exact distances from one candidate to the slots of a list. See gains.ts for lists.
import { byteDistance, isPlainBytes } from "./bytes";
import { distance } from "./exact";
import { HALF_ANGLE, SQUARED } from "./forms";
import { ENTRY_BYTES } from "./gains";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { isZero, rowAt, Vectors } from "./vectors";

/** Where the candidate's bytes lie, if it can be compared with these rows as bytes. Otherwise 0. */
export function comparableBytes(candidates: Vectors, candidate: u32, rows: Vectors): usize {
  return isPlainBytes(rows) && isPlainBytes(candidates) ? rowAt(candidates, candidate) : 0;
}

/**
 * Writes the squared distances from a point to the listed slots, from the entry numbered `first`
 * on, for as long as they are among these rows, whose first has the slot `start`. Returns the entry
 * at which it stopped. `bytes` is the same point, from `comparableBytes`.
 */
export function listedDistances(
  rows: Vectors,
  start: u32,
  list: usize,
  first: u32,
  count: u32,
  point: usize,
  bytes: usize,
  out: usize,
): u32 {
  let entry = first;
  for (; entry < count; entry++) {
    const row = load<u32>(list + entry * ENTRY_BYTES) - start;
    if (row >= rows.count) break;
    const squared = bytes
      ? byteDistance(rowAt(rows, row), bytes, rows.width)
      : distance(rows, row, point);
    store<f64>(out + entry * 8, squared);
  }
  return entry;
}

/** Adds `always` to each of those squared distances, and `zeroPenalty` more for a zero row. */
export function addPenalties(
  rows: Vectors,
  start: u32,
  list: usize,
  first: u32,
  end: u32,
  always: f64,
  zeroPenalty: f64,
  out: usize,
): void {
  for (let entry = first; entry < end; entry++) {
    const row = load<u32>(list + entry * ENTRY_BYTES) - start;
    const penalty = always + (isZero(rows, row) ? zeroPenalty : 0);
    store<f64>(out + entry * 8, load<f64>(out + entry * 8) + penalty);
  }
}

/** Replaces each squared distance with `scale` times this form of it. */
export function toDistances(squares: usize, count: u32, form: u32, scale: f64): void {
  for (let at = squares; at < squares + count * 8; at += 8) {
    let value = load<f64>(at);
    if (form !== SQUARED) value = sqrt<f64>(value);
    if (form === HALF_ANGLE) value = Math.asin(min<f64>(1, value / 2));
    store<f64>(at, scale * value);
  }
}
