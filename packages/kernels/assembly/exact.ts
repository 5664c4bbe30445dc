// Exact float64 distances and sums of single rows. Plain float32 rows are read where they lie, and
// others are decoded first. Sums run in eight lanes and end with `sumEight`, whatever the stored
// type, so that the same numbers always give the same bits.
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { decode, rowAt, sumEight, Vectors } from "./vectors";

/**
 * Two values from the one numbered `j` on, less the point's. `size` is the bytes of each at `x`.
 */
function twoOffsets(x: usize, size: u32, point: usize, j: u32): v128 {
  const at = x + j * size;
  const pair = size === 4 ? f64x2.promote_low_f32x4(v128.load64_zero(at)) : v128.load(at);
  return f64x2.sub(pair, v128.load(point + j * 8));
}

function oneOffset(x: usize, size: u32, point: usize, j: u32): f64 {
  const at = x + j * size;
  return (size === 4 ? <f64>load<f32>(at) : load<f64>(at)) - load<f64>(point + j * 8);
}

function addWeighted(sum: usize, offsets: v128, weights: v128): void {
  v128.store(sum, f64x2.add(v128.load(sum), f64x2.mul(offsets, weights)));
}

/**
 * Returns the squared length of x − point, and adds `weight` times that offset to `sum`, if any.
 */
function visitOffsets(x: usize, size: u32, width: u32, point: usize, weight: f64, sum: usize): f64 {
  const weights = f64x2.splat(weight);
  let a = f64x2.splat(0);
  let b = a;
  let c = a;
  let d = a;
  let j: u32 = 0;
  for (; j + 8 <= width; j += 8) {
    const first = inline.always(twoOffsets(x, size, point, j));
    const second = inline.always(twoOffsets(x, size, point, j + 2));
    const third = inline.always(twoOffsets(x, size, point, j + 4));
    const fourth = inline.always(twoOffsets(x, size, point, j + 6));
    a = f64x2.add(a, f64x2.mul(first, first));
    b = f64x2.add(b, f64x2.mul(second, second));
    c = f64x2.add(c, f64x2.mul(third, third));
    d = f64x2.add(d, f64x2.mul(fourth, fourth));
    if (!sum) continue;
    inline.always(addWeighted(sum + j * 8, first, weights));
    inline.always(addWeighted(sum + j * 8 + 16, second, weights));
    inline.always(addWeighted(sum + j * 8 + 32, third, weights));
    inline.always(addWeighted(sum + j * 8 + 48, fourth, weights));
  }
  let total = inline.always(sumEight(a, b, c, d));
  for (; j < width; j++) {
    const offset = inline.always(oneOffset(x, size, point, j));
    if (sum) store<f64>(sum + j * 8, load<f64>(sum + j * 8) + offset * weight);
    total += offset * offset;
  }
  return total;
}

function isPlainFloats(vectors: Vectors): bool {
  return vectors.bytesPerValue === 4 && !vectors.columnTerms && !vectors.rowTerms;
}

function floatsOf(vectors: Vectors, row: u32): usize {
  if (isPlainFloats(vectors)) return rowAt(vectors, row);
  decode(vectors, row, vectors.scratch);
  return vectors.scratch;
}

/** The squared distance from the normalized row to `point`. */
export function distance(vectors: Vectors, row: u32, point: usize): f64 {
  const width = vectors.width;
  const x = floatsOf(vectors, row);
  // Each inlined copy loses the branches that its constants decide.
  if (isPlainFloats(vectors)) return inline.always(visitOffsets(x, 4, width, point, 0, 0));
  return inline.always(visitOffsets(x, 8, width, point, 0, 0));
}

/** Adds `weight` × (the normalized row − `origin`) to `sum`, and returns the squared distance. */
export function accumulate(
  vectors: Vectors,
  row: u32,
  origin: usize,
  weight: f64,
  sum: usize,
): f64 {
  const width = vectors.width;
  const x = floatsOf(vectors, row);
  if (isPlainFloats(vectors)) return inline.always(visitOffsets(x, 4, width, origin, weight, sum));
  return inline.always(visitOffsets(x, 8, width, origin, weight, sum));
}

export function squaredLength(point: usize, width: u32): f64 {
  let total: f64 = 0;
  for (let at = point; at < point + width * 8; at += 8) total += load<f64>(at) * load<f64>(at);
  return total;
}
