// Exact float64 distances and sums of single rows. Plain float32 rows are read where they lie, and others decoded first.
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { decode, rowAt, sumLanes, Vectors } from "./vectors";

function pairAt(at: usize, size: u32): v128 {
  return size === 4 ? f64x2.promote_low_f32x4(v128.load64_zero(at)) : v128.load(at);
}

function valueAt(at: usize, size: u32): f64 {
  return size === 4 ? <f64>load<f32>(at) : load<f64>(at);
}

/** `size` is the bytes of each float at `x`. Either size sums in the same order, and so gives the same bits. */
function floatDistance(x: usize, size: u32, width: u32, point: usize): f64 {
  let first = f64x2.splat(0);
  let second = first;
  let j: u32 = 0;
  for (; j + 8 <= width; j += 8) {
    const from = x + j * size;
    const to = point + j * 8;
    const a = f64x2.sub(inline.always(pairAt(from, size)), v128.load(to));
    const b = f64x2.sub(inline.always(pairAt(from + 2 * size, size)), v128.load(to, 16));
    const c = f64x2.sub(inline.always(pairAt(from + 4 * size, size)), v128.load(to, 32));
    const d = f64x2.sub(inline.always(pairAt(from + 6 * size, size)), v128.load(to, 48));
    first = f64x2.add(first, f64x2.add(f64x2.mul(a, a), f64x2.mul(b, b)));
    second = f64x2.add(second, f64x2.add(f64x2.mul(c, c), f64x2.mul(d, d)));
  }
  let sum = sumLanes(f64x2.add(first, second));
  for (; j < width; j++) {
    const difference = valueAt(x + j * size, size) - load<f64>(point + j * 8);
    sum += difference * difference;
  }
  return sum;
}

function isPlainFloats(vectors: Vectors): bool {
  return vectors.bytesPerValue === 4 && !(vectors.columnTerms | vectors.rowTerms);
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
  if (isPlainFloats(vectors)) return inline.always(floatDistance(x, 4, width, point));
  return inline.always(floatDistance(x, 8, width, point));
}

/** Returns the squares of the pair's offsets. */
function addPair(pair: v128, origin: usize, weights: v128, sum: usize): v128 {
  const offset = f64x2.sub(pair, v128.load(origin));
  v128.store(sum, f64x2.add(v128.load(sum), f64x2.mul(offset, weights)));
  return f64x2.mul(offset, offset);
}

function addFloats(x: usize, size: u32, width: u32, origin: usize, weight: f64, sum: usize): f64 {
  const weights = f64x2.splat(weight);
  let squares = f64x2.splat(0);
  let j: u32 = 0;
  for (; j + 8 <= width; j += 8) {
    const from = x + j * size;
    const at = j * 8;
    const a = inline.always(
      addPair(inline.always(pairAt(from, size)), origin + at, weights, sum + at),
    );
    const b = inline.always(
      addPair(
        inline.always(pairAt(from + 2 * size, size)),
        origin + at + 16,
        weights,
        sum + at + 16,
      ),
    );
    const c = inline.always(
      addPair(
        inline.always(pairAt(from + 4 * size, size)),
        origin + at + 32,
        weights,
        sum + at + 32,
      ),
    );
    const d = inline.always(
      addPair(
        inline.always(pairAt(from + 6 * size, size)),
        origin + at + 48,
        weights,
        sum + at + 48,
      ),
    );
    squares = f64x2.add(squares, f64x2.add(f64x2.add(a, b), f64x2.add(c, d)));
  }
  let total = sumLanes(squares);
  for (; j < width; j++) {
    const offset = valueAt(x + j * size, size) - load<f64>(origin + j * 8);
    store<f64>(sum + j * 8, load<f64>(sum + j * 8) + offset * weight);
    total += offset * offset;
  }
  return total;
}

/** Adds `weight` times the normalized row's offset from `origin` to `sum`, and returns the offset's squared length. */
export function accumulate(
  vectors: Vectors,
  row: u32,
  origin: usize,
  weight: f64,
  sum: usize,
): f64 {
  const width = vectors.width;
  const x = floatsOf(vectors, row);
  if (isPlainFloats(vectors)) return inline.always(addFloats(x, 4, width, origin, weight, sum));
  return inline.always(addFloats(x, 8, width, origin, weight, sum));
}

export function squaredLength(point: usize, width: u32): f64 {
  let total: f64 = 0;
  for (let at = point; at < point + width * 8; at += 8) total += load<f64>(at) * load<f64>(at);
  return total;
}
