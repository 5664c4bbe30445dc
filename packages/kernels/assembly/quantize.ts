// Rounds rows to 16-bit integers, with the terms that turn their dot products into lower bounds on distances.
//
// Let x̂ be the rounded row and e ≥ ‖x − x̂‖. For any t in (0, 1),
//   ‖x − y‖² ≥ (1 − t)‖x̂ − ŷ‖² − 2(eₓ² + eᵧ²)/t = offset(x) + offset(y) − scale(x)·scale(y)·dot,
// so the bound costs no more than an estimate would.
import { isPlainBytes, sumWords } from "./bytes";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { decode, isZero, rowAt, sumLanes, Vectors } from "./vectors";

/** Adding this leaves a float's nearest integer in its low bits. */
const ROUNDER: f64 = 6755399441055744;
/** More than float32 can lose in the screen's few operations: relative to the squared lengths, and to underflow. */
const ROUNDING_MARGIN: f64 = 1e-6;
const UNDERFLOW_MARGIN: f64 = 1e-28;

function slack(width: u32): f64 {
  return max<f64>(1.0 / 4096, sqrt<f64>(width) / 46000);
}

/** `squares` is ‖x̂‖² and `error` is e², both in steps of length `unit`. */
function writeTerms(
  slot: usize,
  width: u32,
  unit: f64,
  squares: f64,
  error: f64,
  zeroPenalty: f64,
): void {
  const t = slack(width);
  const inUnits = (1 - t - ROUNDING_MARGIN) * squares - (2 * error) / t;
  store<f32>(slot, <f32>(unit * sqrt<f64>(2 * (1 - t))));
  store<f32>(slot, <f32>(unit * unit * inUnits + zeroPenalty * (1 - t) - UNDERFLOW_MARGIN), 32);
}

export function roundRow(
  vectors: Vectors,
  row: u32,
  center: usize,
  lengthScale: f64,
  zeroPenalty: f64,
  slot: usize,
): void {
  const x = vectors.scratch;
  const width = vectors.width;
  const bytes = ((width + 1) >> 1) * 16;
  decode(vectors, row, x);
  let squares = f64x2.splat(0);
  let peaks = squares;
  for (let at: u32 = 0; at < bytes; at += 16) {
    const centered = f64x2.sub(v128.load(x + at), v128.load(center + at));
    v128.store(x + at, centered);
    const square = f64x2.mul(centered, centered);
    squares = f64x2.add(squares, square);
    peaks = f64x2.pmax(peaks, square);
  }
  // Each value must fit 16 bits, and each dot product 32: 46340² is just below 2³¹.
  const peak = sqrt<f64>(max<f64>(f64x2.extract_lane(peaks, 0), f64x2.extract_lane(peaks, 1)));
  const step = max<f64>(peak / 32767, sqrt<f64>(sumLanes(squares)) / (46340 - sqrt<f64>(width)));
  const perStep = f64x2.splat(step > 0 ? 1 / step : 0);

  const rounder = f64x2.splat(ROUNDER);
  squares = f64x2.splat(0);
  for (let at: u32 = 0; at < bytes; at += 16) {
    const bits = f64x2.add(f64x2.mul(v128.load(x + at), perStep), rounder);
    const rounded = f64x2.sub(bits, rounder);
    squares = f64x2.add(squares, f64x2.mul(rounded, rounded));
    store<i32>(
      slot + at * 2,
      i32x4.extract_lane(i16x8.shuffle(bits, bits, 0, 4, 0, 4, 0, 4, 0, 4), 0),
      64,
    );
  }
  const penalty = isZero(vectors, row) ? zeroPenalty * lengthScale * lengthScale : 0;
  writeTerms(slot, width, step * lengthScale, sumLanes(squares), 0.25 * width, penalty);
}

/** Bytes less a centre of bytes fit 16 bits as they are. */
export function roundBytes(
  row: usize,
  center: usize,
  width: u32,
  lengthScale: f64,
  slot: usize,
): void {
  let sums = i32x4.splat(0);
  let j: u32 = 0;
  for (; j + 8 <= width; j += 8) {
    const centered = i16x8.sub(v128.load8x8_u(row + j), v128.load8x8_u(center + j));
    sums = i32x4.add(sums, i32x4.dot_i16x8_s(centered, centered));
    const to = slot + j * 16;
    v128.store32_lane(to, centered, 0, 64);
    v128.store32_lane(to, centered, 1, 96);
    v128.store32_lane(to, centered, 2, 128);
    v128.store32_lane(to, centered, 3, 160);
  }
  let squares = sumWords(sums);
  for (; j < ((width + 1) & ~1); j++) {
    const centered = j < width ? <i32>load<u8>(row + j) - <i32>load<u8>(center + j) : 0;
    squares += centered * centered;
    store<i16>(slot + (j >> 1) * 32 + (j & 1) * 2, centered, 64);
  }
  writeTerms(slot, width, lengthScale, squares, 0, 0);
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
 * Fills groups of 8 rows. A group holds 8 scales, 8 offsets, and then for each pair of dimensions 8 pairs of integers.
 * Rows are taken relative to `center` (which ends in a zero if the width is odd) and multiplied by `lengthScale`.
 * `zeroPenalty` is added to the squared distances of rows that could not be given unit length.
 */
export function quantize(
  vectors: Vectors,
  center: usize,
  lengthScale: f64,
  zeroPenalty: f64,
  quantized: usize,
): void {
  const count = vectors.count;
  const groupBytes = 64 + ((vectors.width + 1) >> 1) * 32;
  const isExact = isPlainBytes(vectors) && toBytes(center, vectors.width, vectors.scratch);
  if (count & 7) memory.fill(quantized + (count >> 3) * groupBytes, 0, groupBytes);
  for (let row: u32 = 0; row < count; row++) {
    const slot = quantized + (row >> 3) * groupBytes + (row & 7) * 4;
    if (isExact) roundBytes(rowAt(vectors, row), vectors.scratch, vectors.width, lengthScale, slot);
    else roundRow(vectors, row, center, lengthScale, zeroPenalty, slot);
  }
}

/** Copies the listed rows to other groups. */
export function gather(
  quantized: usize,
  rows: usize,
  count: u32,
  groupBytes: u32,
  out: usize,
): void {
  if (count & 7) memory.fill(out + (count >> 3) * groupBytes, 0, groupBytes);
  for (let place: u32 = 0; place < count; place++) {
    const row = load<u32>(rows + place * 4);
    const from = quantized + (row >> 3) * groupBytes + (row & 7) * 4;
    const to = out + (place >> 3) * groupBytes + (place & 7) * 4;
    for (let at: u32 = 0; at < groupBytes; at += 32) store<u32>(to + at, load<u32>(from + at));
  }
}
