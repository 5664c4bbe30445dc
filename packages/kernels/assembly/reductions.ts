// Passes over all the rows of some vectors. `zeroPenalty` is added to the squared distances of zero
// rows. `owners` holds each row's cluster, or a negative number for none. `weights` holds a float64
// for each row, or is 0 where every row weighs 1.
import { accumulate, distance } from "./exact";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { decode, isZero, pairsIn, Vectors } from "./vectors";

function weightOf(weights: usize, row: u32): f64 {
  return weights ? load<f64>(weights + row * 8) : 1;
}

/**
 * Adds each row's weighted offset from `origin` to `sum`. Returns `squares` plus each offset's
 * weighted squared length, added in order.
 */
export function addToMoments(
  vectors: Vectors,
  weights: usize,
  origin: usize,
  zeroPenalty: f64,
  sum: usize,
  squares: f64,
): f64 {
  let total = squares;
  for (let row: u32 = 0; row < vectors.count; row++) {
    const weight = weightOf(weights, row);
    const squared = accumulate(vectors, row, origin, weight, sum);
    total += weight * (squared + (isZero(vectors, row) ? zeroPenalty : 0));
  }
  return total;
}

/** Adds each row's weighted offset from `origin` to its cluster's sum, `stride` bytes apart. */
export function addToCenters(
  vectors: Vectors,
  weights: usize,
  owners: usize,
  origin: usize,
  sums: usize,
  stride: u32,
): void {
  for (let row: u32 = 0; row < vectors.count; row++) {
    const owner = load<i32>(owners + row * 4);
    if (owner < 0) continue;
    accumulate(vectors, row, origin, weightOf(weights, row), sums + <u32>owner * stride);
  }
}

/** Turns a sum of offsets from `origin`, of this total weight, into their mean, in place. */
export function toMean(sum: usize, width: u32, weight: f64, origin: usize): void {
  for (let at: u32 = 0; at < width * 8; at += 8) {
    store<f64>(sum + at, load<f64>(origin + at) + load<f64>(sum + at) / weight);
  }
}

/** Writes each row's squared distance to its cluster's point: the first, without `owners`. */
export function distances(
  vectors: Vectors,
  owners: usize,
  points: usize,
  stride: u32,
  zeroPenalty: f64,
  out: usize,
): void {
  for (let row: u32 = 0; row < vectors.count; row++) {
    const owner = owners ? load<i32>(owners + row * 4) : 0;
    const squared = owner < 0 ? Infinity : distance(vectors, row, points + <u32>owner * stride);
    store<f64>(out + row * 8, squared + (isZero(vectors, row) ? zeroPenalty : 0));
  }
}

/** The largest squared distance from a row to the point. */
export function farthest(vectors: Vectors, point: usize): f64 {
  let most: f64 = 0;
  for (let row: u32 = 0; row < vectors.count; row++) {
    most = max<f64>(most, distance(vectors, row, point));
  }
  return most;
}

/** Writes each column's median over `size` evenly spaced rows. `sample` is room for them. */
export function medianOfFew(vectors: Vectors, size: u32, sample: usize, out: usize): void {
  const bytes = pairsIn(vectors.width) * 16;
  for (let taken: u32 = 0; taken < size; taken++) {
    const newest = sample + taken * bytes;
    // An odd width leaves the last value unwritten.
    store<f64>(newest + bytes - 8, 0);
    decode(vectors, <u32>((<u64>taken * vectors.count) / size), newest);
    // This is an insertion sort of every column at once.
    for (let above = newest; above > sample; above -= bytes) {
      for (let at = above; at < above + bytes; at += 16) {
        const high = v128.load(at);
        const low = v128.load(at - bytes);
        v128.store(at - bytes, f64x2.pmin(low, high));
        v128.store(at, f64x2.pmax(low, high));
      }
    }
  }
  memory.copy(out, sample + (size / 2) * bytes, vectors.width * 8);
}
