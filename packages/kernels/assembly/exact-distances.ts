// Exact distances from one candidate to the slots of a list. See gains.ts for lists.
import { byteDistance, isPlainBytes } from "./bytes";
import { distance } from "./exact";
import { HALF_ANGLE, SQUARED } from "./forms";
import { ENTRY_BYTES } from "./gains";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { decode, isZero, rowAt, Vectors } from "./vectors";

@unmanaged
class ExactDistances {
  candidates: Vectors;
  candidate: u32;
  /** The candidate, decoded. */
  point: usize;
  /** A distance is `scale` times this form of the squared distance. */
  form: u32;
  scale: f64;
  /** Added to a squared distance for each zero row of the pair. */
  zeroPenalty: f64;
}

export function initExactDistances(
  exact: ExactDistances,
  candidates: Vectors,
  point: usize,
  form: u32,
  scale: f64,
  zeroPenalty: f64,
): void {
  exact.candidates = candidates;
  exact.point = point;
  exact.form = form;
  exact.scale = scale;
  exact.zeroPenalty = zeroPenalty;
}

export function setCandidate(exact: ExactDistances, candidate: u32): void {
  exact.candidate = candidate;
  decode(exact.candidates, candidate, exact.point);
}

function inForm(squared: f64, form: u32): f64 {
  if (form === SQUARED) return squared;
  const root = sqrt<f64>(squared);
  return form === HALF_ANGLE ? Math.asin(min<f64>(1, root / 2)) : root;
}

/**
 * Writes the distances from the candidate to the listed slots, from the entry numbered `first` on,
 * for as long as they are among these rows, whose first has the slot `start`. Returns the entry at
 * which it stopped.
 */
export function exactDistances(
  exact: ExactDistances,
  rows: Vectors,
  start: u32,
  list: usize,
  first: u32,
  count: u32,
  distances: usize,
): u32 {
  const candidates = exact.candidates;
  const areBytes = isPlainBytes(rows) && isPlainBytes(candidates);
  const stored = rowAt(candidates, exact.candidate);
  const ownPenalty = isZero(candidates, exact.candidate) ? exact.zeroPenalty : 0;
  let entry = first;
  for (; entry < count; entry++) {
    const row = load<u32>(list + entry * ENTRY_BYTES) - start;
    if (row >= rows.count) break;
    const squared = areBytes
      ? byteDistance(rowAt(rows, row), stored, rows.width)
      : distance(rows, row, exact.point);
    const penalty = (isZero(rows, row) ? exact.zeroPenalty : 0) + ownPenalty;
    store<f64>(distances + entry * 8, exact.scale * inForm(squared + penalty, exact.form));
  }
  return entry;
}
