// Rows that stay in their stored type, and are normalized in float64 as they are read.

/** The native kernels read this record too. */
@unmanaged
export class Vectors {
  values: usize;
  bytesPerValue: u32;
  count: u32;
  width: u32;
  /** `width` shifts, then `width` scales, or 0. */
  columnTerms: usize;
  /** A shift and a scale for each row, or 0. */
  rowTerms: usize;
  /** Room for one decoded row and a zero after it. */
  scratch: usize;
}

const SCALE_AT: u32 = sizeof<f64>();

export function initVectors(
  vectors: Vectors,
  values: usize,
  bytesPerValue: u32,
  count: u32,
  width: u32,
  columnTerms: usize,
  rowTerms: usize,
  scratch: usize,
): void {
  vectors.values = values;
  vectors.bytesPerValue = bytesPerValue;
  vectors.count = count;
  vectors.width = width;
  vectors.columnTerms = columnTerms;
  vectors.rowTerms = rowTerms;
  vectors.scratch = scratch;
}

/** Values are handled in pairs, and a zero completes the last pair of an odd width. */
export function pairsIn(width: u32): u32 {
  return (width + 1) / 2;
}

export function sumLanes(lanes: v128): f64 {
  return f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1);
}

/** Adds up eight running sums, in an order that the native kernels follow too. */
export function sumEight(a: v128, b: v128, c: v128, d: v128): f64 {
  return sumLanes(f64x2.add(f64x2.add(a, c), f64x2.add(b, d)));
}

export function rowAt(vectors: Vectors, row: u32): usize {
  return vectors.values + row * vectors.width * vectors.bytesPerValue;
}

/** The address of the row's shift, which its scale follows. */
function termsOf(vectors: Vectors, row: u32): usize {
  return vectors.rowTerms + row * 2 * SCALE_AT;
}

/** Whether the row should have unit length but is zero. */
export function isZero(vectors: Vectors, row: u32): bool {
  return vectors.rowTerms !== 0 && load<f64>(termsOf(vectors, row), SCALE_AT) === 0;
}

function upperHalf(lanes: v128): v128 {
  return i64x2.shuffle(lanes, lanes, 1, 1);
}

function widen(vectors: Vectors, row: u32, out: usize): void {
  const width = vectors.width;
  const from = rowAt(vectors, row);
  let j: u32 = 0;
  if (vectors.bytesPerValue === 1) {
    for (; j + 8 <= width; j += 8) {
      const shorts = v128.load8x8_u(from + j);
      const low = i32x4.extend_low_i16x8_u(shorts);
      const high = i32x4.extend_high_i16x8_u(shorts);
      const to = out + j * 8;
      v128.store(to, f64x2.convert_low_i32x4_s(low));
      v128.store(to, f64x2.convert_low_i32x4_s(upperHalf(low)), 16);
      v128.store(to, f64x2.convert_low_i32x4_s(high), 32);
      v128.store(to, f64x2.convert_low_i32x4_s(upperHalf(high)), 48);
    }
    for (; j < width; j++) store<f64>(out + j * 8, <f64>load<u8>(from + j));
  } else if (vectors.bytesPerValue === 4) {
    for (; j + 8 <= width; j += 8) {
      const at = from + j * 4;
      const to = out + j * 8;
      v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(at)));
      v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(at, 8)), 16);
      v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(at, 16)), 32);
      v128.store(to, f64x2.promote_low_f32x4(v128.load64_zero(at, 24)), 48);
    }
    for (; j < width; j++) store<f64>(out + j * 8, <f64>load<f32>(from + j * 4));
  } else {
    for (; j + 2 <= width; j += 2) v128.store(out + j * 8, v128.load(from + j * 8));
    if (j < width) store<f64>(out + j * 8, load<f64>(from + j * 8));
  }
}

function decodeColumns(vectors: Vectors, row: u32, out: usize): void {
  widen(vectors, row, out);
  const shifts = vectors.columnTerms;
  if (!shifts) return;
  const bytes = vectors.width * 8;
  for (let at: u32 = 0; at < bytes; at += 8) {
    store<f64>(
      out + at,
      (load<f64>(out + at) - load<f64>(shifts + at)) * load<f64>(shifts + bytes + at),
    );
  }
}

/** Writes the normalized row to `out`. */
export function decode(vectors: Vectors, row: u32, out: usize): void {
  decodeColumns(vectors, row, out);
  if (!vectors.rowTerms) return;
  const shift = load<f64>(termsOf(vectors, row));
  const scale = load<f64>(termsOf(vectors, row), SCALE_AT);
  const shifts = f64x2.splat(shift);
  const scales = f64x2.splat(scale);
  const end = out + vectors.width * 8;
  let at = out;
  for (; at + 32 <= end; at += 32) {
    v128.store(at, f64x2.mul(f64x2.sub(v128.load(at), shifts), scales));
    v128.store(at, f64x2.mul(f64x2.sub(v128.load(at, 16), shifts), scales), 16);
  }
  for (; at < end; at += 8) store<f64>(at, (load<f64>(at) - shift) * scale);
}

/**
 * Fills in the terms that give the row unit length, less its own mean if `center`. A zero row gets
 * scale 0.
 */
export function measureRow(vectors: Vectors, row: u32, center: bool): void {
  const x = vectors.scratch;
  const end = x + vectors.width * 8;
  decodeColumns(vectors, row, x);
  let shift: f64 = 0;
  let at = x;
  if (center) {
    // Summing differences from the first value makes a constant row exactly zero.
    const first = f64x2.splat(load<f64>(x));
    let sums = f64x2.splat(0);
    for (; at + 16 <= end; at += 16) sums = f64x2.add(sums, f64x2.sub(v128.load(at), first));
    const tail = at < end ? load<f64>(at) - load<f64>(x) : 0;
    shift = load<f64>(x) + (sumLanes(sums) + tail) / vectors.width;
  }
  const shifts = f64x2.splat(shift);
  let squares = f64x2.splat(0);
  for (at = x; at + 16 <= end; at += 16) {
    const centered = f64x2.sub(v128.load(at), shifts);
    squares = f64x2.add(squares, f64x2.mul(centered, centered));
  }
  const last = at < end ? load<f64>(at) - shift : 0;
  const length = sqrt<f64>(sumLanes(squares) + last * last);
  store<f64>(termsOf(vectors, row), shift);
  store<f64>(termsOf(vectors, row), length > 0 ? 1 / length : 0, SCALE_AT);
}

export function measureRows(vectors: Vectors, center: bool): void {
  for (let row: u32 = 0; row < vectors.count; row++) measureRow(vectors, row, center);
}
