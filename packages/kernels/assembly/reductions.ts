// Passes over all the rows of some vectors. `zeroPenalty` is added to the squared distances of zero rows, and an `owners`
// array holds each row's cluster, or a negative number for none.
import { accumulate, distance } from "./exact";
// biome-ignore lint/style/useImportType: AssemblyScript has no type imports.
import { decode, isZero, Vectors } from "./vectors";

/** Adds each row's weighted offset from `origin` to `sum`, and its weighted squared length to `squares`, in order. */
export function addToMoments(
  vectors: Vectors,
  origin: usize,
  weight: f64,
  zeroPenalty: f64,
  sum: usize,
  squares: f64,
): f64 {
  let total = squares;
  for (let row: u32 = 0; row < vectors.count; row++) {
    total +=
      weight *
      (accumulate(vectors, row, origin, weight, sum) + (isZero(vectors, row) ? zeroPenalty : 0));
  }
  return total;
}

/** Adds each row's offset from `origin` to its cluster's sum. Sums are `stride` bytes apart. */
export function addToCenters(
  vectors: Vectors,
  owners: usize,
  origin: usize,
  sums: usize,
  stride: u32,
): void {
  for (let row: u32 = 0; row < vectors.count; row++) {
    const owner = load<i32>(owners + row * 4);
    if (owner >= 0) accumulate(vectors, row, origin, 1, sums + <u32>owner * stride);
  }
}

/** Turns a sum of `count` offsets from `origin` into their mean, in place. */
export function toMean(sum: usize, width: u32, count: f64, origin: usize): void {
  for (let at: u32 = 0; at < width * 8; at += 8)
    store<f64>(sum + at, load<f64>(origin + at) + load<f64>(sum + at) / count);
}

/** Writes each row's squared distance to its cluster's point. Without `owners`, all rows are of cluster 0. */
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
  for (let row: u32 = 0; row < vectors.count; row++)
    most = max<f64>(most, distance(vectors, row, point));
  return most;
}

/** Writes each column's median over `size` evenly spaced rows. `sample` is room for that many points. */
export function medianOfFew(vectors: Vectors, size: u32, sample: usize, out: usize): void {
  const bytes = ((vectors.width + 1) >> 1) * 16;
  for (let taken: u32 = 0; taken < size; taken++) {
    const newest = sample + taken * bytes;
    store<f64>(newest + bytes - 8, 0);
    decode(vectors, <u32>((<u64>taken * vectors.count) / size), newest);
    // An insertion sort of every column at once.
    for (let above = newest; above > sample; above -= bytes) {
      for (let at = above; at < above + bytes; at += 16) {
        const high = v128.load(at);
        const low = v128.load(at - bytes);
        v128.store(at - bytes, f64x2.pmin(low, high));
        v128.store(at, f64x2.pmax(low, high));
      }
    }
  }
  memory.copy(out, sample + (size >> 1) * bytes, vectors.width * 8);
}
