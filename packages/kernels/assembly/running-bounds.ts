// Keeps a bound on every candidate's gain up to date, where the candidates are the demand rows.
//
// Lazy Greedy reads a candidate's whole row of codes whenever its bound is stale, and early on
// nearly all of them are. But a pick changes few cutoffs: the t-th about one in t. In a symmetric
// matrix a slot's row holds its distance to every candidate, so one pass over that row tells what
// each of them has lost. A hundred picks then cost about five passes over the matrix in all.
//
// A running bound is what a candidate had at the start less what it has lost since, so its rounding
// error is a share of the start. It serves to skip candidates, and the rest get a bound of their
// own.
import { CODE_BYTES, decodeFour } from "./codes";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { DemandState } from "./demand-state";

/** A slot whose cutoff has moved between two values. The native kernels read this record too. */
@unmanaged
class Change {
  slot: u32;
  low: f32;
  high: f32;
  weight: f32;
}

/** This many changes share a pass over the sums, and are added up in float32 meanwhile. */
export const CHANGES_AT_ONCE: u32 = 4;
/** Covers the float32 rounding in such a sum. */
const SUM_MARGIN: f64 = 1e-6;

function changeAt(changes: usize, place: u32): Change {
  return changetype<Change>(changes + place * offsetof<Change>());
}

export function changeBytes(): u32 {
  return offsetof<Change>();
}

/**
 * Lists the slots whose screened cutoff is not the float32 in `seen`, and updates that. Returns the
 * list's length, which changes without weight pad to a multiple of `CHANGES_AT_ONCE`.
 */
export function listChanges(state: DemandState, seen: usize, changes: usize): u32 {
  let count: u32 = 0;
  const cutoffs = state.screenCutoff;
  for (let slot: u32 = 0, slots = state.slots; slot < slots; slot++) {
    const before = load<f32>(seen + slot * 4);
    const now = load<f32>(cutoffs + slot * 4);
    if (now === before) continue;
    store<f32>(seen + slot * 4, now);
    const change = changeAt(changes, count++);
    change.slot = slot;
    change.low = min<f32>(before, now);
    change.high = max<f32>(before, now);
    change.weight = load<f32>(state.screenWeight + slot * 4);
  }
  const padding = (CHANGES_AT_ONCE - (count % CHANGES_AT_ONCE)) % CHANGES_AT_ONCE;
  memory.fill(changetype<usize>(changeAt(changes, count)), 0, padding * offsetof<Change>());
  return count + padding;
}

/**
 * For four candidates: how much more they gain from the slot at its high cutoff than at its low.
 */
function fourDifferences(row: usize, change: Change, candidate: u32): v128 {
  const distances = inline.always(decodeFour(row + candidate * CODE_BYTES));
  const from = f32x4.pmax(distances, f32x4.splat(change.low));
  const rises = f32x4.pmax(f32x4.sub(f32x4.splat(change.high), from), f32x4.splat(0));
  return f32x4.mul(rises, f32x4.splat(change.weight));
}

export function addFourChanges(matrix: usize, slots: u32, changes: usize, sums: usize): void {
  const a = changeAt(changes, 0);
  const b = changeAt(changes, 1);
  const c = changeAt(changes, 2);
  const d = changeAt(changes, 3);
  const rowA = matrix + a.slot * slots * CODE_BYTES;
  const rowB = matrix + b.slot * slots * CODE_BYTES;
  const rowC = matrix + c.slot * slots * CODE_BYTES;
  const rowD = matrix + d.slot * slots * CODE_BYTES;
  for (let candidate: u32 = 0; candidate < slots; candidate += 4) {
    let four = inline.always(fourDifferences(rowA, a, candidate));
    four = f32x4.add(four, inline.always(fourDifferences(rowB, b, candidate)));
    four = f32x4.add(four, inline.always(fourDifferences(rowC, c, candidate)));
    four = f32x4.add(four, inline.always(fourDifferences(rowD, d, candidate)));
    const at = sums + candidate * 8;
    const upper = i64x2.shuffle(four, four, 1, 1);
    v128.store(at, f64x2.add(v128.load(at), f64x2.promote_low_f32x4(four)));
    v128.store(at, f64x2.add(v128.load(at, 16), f64x2.promote_low_f32x4(upper)), 16);
  }
}

/** Adds to each candidate's float64 sum the difference that these changes make to its gain. */
export function addChanges(
  matrix: usize,
  slots: u32,
  changes: usize,
  count: u32,
  sums: usize,
): void {
  for (let first: u32 = 0; first < count; first += CHANGES_AT_ONCE) {
    addFourChanges(matrix, slots, changetype<usize>(changeAt(changes, first)), sums);
  }
}

/** At least the candidate's gain in the screen's units, or NaN where a cutoff is infinite. */
export function runningBound(started: usize, lost: usize, candidate: u32): f64 {
  const start = load<f64>(started + candidate * 8);
  return start * (1 + SUM_MARGIN) - load<f64>(lost + candidate * 8) * (1 - SUM_MARGIN);
}
