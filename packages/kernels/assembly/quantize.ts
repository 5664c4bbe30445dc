// Rounds rows to 16-bit integers, with the terms that turn their dot products into lower bounds on
// distances. groups.ts has the layout.
//
// Each row is taken relative to a centre and rounded to whole steps of its own size. Let x̂ be the
// rounded row and e ≥ ‖x − x̂‖. For any slack t in (0, 1),
//   ‖x − y‖² ≥ (1 − t)‖x̂ − ŷ‖² − 2(eₓ² + eᵧ²)/t = offset(x) + offset(y) − scale(x)·scale(y)·dot,
// where dot is the product of the two rows' integers. An offset and a scale each belong to one row,
// so the bound costs no more than an estimate would.
import { isPlainBytes, sumWords } from "./bytes";
import { groupBytesOf, LINE_BYTES, laneOf, OFFSETS_AT, PAIRS_AT } from "./groups";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { decode, isZero, pairsIn, rowAt, sumEight, sumLanes, Vectors } from "./vectors";

/** In steps. Each value must fit 16 bits, and each dot product 32: 46340² is just below 2³¹. */
export const LARGEST_VALUE: f64 = 32767;
export const LONGEST_ROW: f64 = 46340;
/** A rounded value is off by at most half a step. */
export const MOST_SQUARED_ERROR: f64 = 0.25;
/**
 * The slack is about the rounding error of a row over its length, which balances the two losses.
 */
export const SLACK_DIVISOR: f64 = 46000;
export const LEAST_SLACK: f64 = 1.0 / 4096;
/** More than float32 loses in the screen: relative to the squared lengths, and to underflow. */
export const ROUNDING_MARGIN: f64 = 1e-6;
export const UNDERFLOW_MARGIN: f64 = 1e-28;
/** Adding 1.5 × 2⁵² leaves a float's nearest integer in its low bits. */
const ROUNDER: f64 = 6755399441055744;

/** `squares` is ‖x̂‖² and `error` is e², both in steps of length `unit`. */
function writeTerms(
  lane: usize,
  width: u32,
  unit: f64,
  squares: f64,
  error: f64,
  penalty: f64,
): void {
  const t = max<f64>(LEAST_SLACK, sqrt<f64>(width) / SLACK_DIVISOR);
  const inUnits = (1 - t - ROUNDING_MARGIN) * squares - (2 * error) / t;
  store<f32>(lane, <f32>(unit * sqrt<f64>(2 * (1 - t))));
  store<f32>(
    lane + OFFSETS_AT,
    <f32>(unit * unit * inUnits + penalty * (1 - t) - UNDERFLOW_MARGIN),
  );
}

/** Subtracts a pair of the centre in place, and returns the squares of what is left. */
function centerPair(x: usize, center: usize): v128 {
  const centered = f64x2.sub(v128.load(x), v128.load(center));
  v128.store(x, centered);
  return f64x2.mul(centered, centered);
}

/** Subtracts the centre from the row at `x`, and returns the smallest step that the row allows. */
function centerRow(x: usize, width: u32, center: usize): f64 {
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let peaks = a;
  let at: u32 = 0;
  for (; at + 64 <= width * 8; at += 64) {
    const first = inline.always(centerPair(x + at, center + at));
    const second = inline.always(centerPair(x + at + 16, center + at + 16));
    const third = inline.always(centerPair(x + at + 32, center + at + 32));
    const fourth = inline.always(centerPair(x + at + 48, center + at + 48));
    a = f64x2.add(a, first);
    b = f64x2.add(b, second);
    c = f64x2.add(c, third);
    d = f64x2.add(d, fourth);
    peaks = f64x2.pmax(peaks, f64x2.pmax(f64x2.pmax(first, second), f64x2.pmax(third, fourth)));
  }
  let squares = sumEight(a, b, c, d);
  let peak = max<f64>(f64x2.extract_lane(peaks, 0), f64x2.extract_lane(peaks, 1));
  for (; at < width * 8; at += 8) {
    const centered = load<f64>(x + at) - load<f64>(center + at);
    store<f64>(x + at, centered);
    squares += centered * centered;
    peak = max<f64>(peak, centered * centered);
  }
  // Rounding can lengthen the row by less than the root of its width.
  const longest = LONGEST_ROW - sqrt<f64>(width);
  return max<f64>(sqrt<f64>(peak) / LARGEST_VALUE, sqrt<f64>(squares) / longest);
}

export function roundRow(
  vectors: Vectors,
  row: u32,
  center: usize,
  lengthScale: f64,
  zeroPenalty: f64,
  lane: usize,
): void {
  const x = vectors.scratch;
  const width = vectors.width;
  decode(vectors, row, x);
  const step = centerRow(x, width, center);
  const perStep = f64x2.splat(step > 0 ? 1 / step : 0);
  const rounder = f64x2.splat(ROUNDER);
  let squares = f64x2.splat(0);
  for (let pair: u32 = 0, pairs = pairsIn(width); pair < pairs; pair++) {
    const bits = f64x2.add(f64x2.mul(v128.load(x + pair * 16), perStep), rounder);
    const rounded = f64x2.sub(bits, rounder);
    squares = f64x2.add(squares, f64x2.mul(rounded, rounded));
    const lowBits = i16x8.shuffle(bits, bits, 0, 4, 0, 4, 0, 4, 0, 4);
    store<i32>(lane + PAIRS_AT + pair * LINE_BYTES, i32x4.extract_lane(lowBits, 0));
  }
  const penalty = isZero(vectors, row) ? zeroPenalty * lengthScale * lengthScale : 0;
  const error = MOST_SQUARED_ERROR * width;
  writeTerms(lane, width, step * lengthScale, sumLanes(squares), error, penalty);
}

/**
 * Fills groups with the rows, less `center` and times `lengthScale`. `zeroPenalty` is added to the
 * squared distances of rows that could not be given unit length.
 */
export function quantizeFloats(
  vectors: Vectors,
  center: usize,
  lengthScale: f64,
  zeroPenalty: f64,
  groups: usize,
): void {
  const groupBytes = groupBytesOf(vectors.width);
  for (let row: u32 = 0; row < vectors.count; row++) {
    roundRow(vectors, row, center, lengthScale, zeroPenalty, laneOf(groups, groupBytes, row));
  }
}

export function copyByteRow(
  row: usize,
  center: usize,
  width: u32,
  lengthScale: f64,
  lane: usize,
): void {
  let sums = i32x4.splat(0);
  let j: u32 = 0;
  for (; j + 8 <= width; j += 8) {
    const centered = i16x8.sub(v128.load8x8_u(row + j), v128.load8x8_u(center + j));
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(centered, centered));
    const to = lane + PAIRS_AT + (j / 2) * LINE_BYTES;
    v128.store32_lane(to, centered, 0);
    v128.store32_lane(to, centered, 1, LINE_BYTES);
    v128.store32_lane(to, centered, 2, 2 * LINE_BYTES);
    v128.store32_lane(to, centered, 3, 3 * LINE_BYTES);
  }
  let squares = sumWords(sums);
  for (; j < 2 * pairsIn(width); j++) {
    const centered = j < width ? <i32>load<u8>(row + j) - <i32>load<u8>(center + j) : 0;
    squares += centered * centered;
    store<i16>(lane + PAIRS_AT + (j / 2) * LINE_BYTES + (j % 2) * 2, centered);
  }
  writeTerms(lane, width, lengthScale, squares, 0, 0);
}

/** Writes the point as bytes, and returns whether that lost nothing. */
function toBytes(point: usize, width: u32, out: usize): bool {
  for (let j: u32 = 0; j < width; j++) {
    const value = load<f64>(point + j * 8);
    if (!(value >= 0 && value <= 255) || floor<f64>(value) !== value) return false;
    store<u8>(out + j, <u32>value);
  }
  return true;
}

/**
 * Bytes less a centre of bytes fit 16 bits as they are. If that is what these are, it does the job
 * of `quantizeFloats` with no rounding, and returns true.
 */
export function quantizeBytes(
  vectors: Vectors,
  center: usize,
  lengthScale: f64,
  groups: usize,
): bool {
  const width = vectors.width;
  if (!isPlainBytes(vectors) || !toBytes(center, width, vectors.scratch)) return false;
  for (let row: u32 = 0; row < vectors.count; row++) {
    const lane = laneOf(groups, groupBytesOf(width), row);
    copyByteRow(rowAt(vectors, row), vectors.scratch, width, lengthScale, lane);
  }
  return true;
}
