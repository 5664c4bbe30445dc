// The hot loop: lower bounds on the distances between two sets of quantized rows. See quantize.ts for the groups.
import { decodeFour, encodeEight, LEAST_CODED } from "./codes";

/** Written by src/screen.ts, in this order. */
@unmanaged
class Job {
  candidates: usize;
  rows: usize;
  groupBytes: u32;
  out: usize;
  /** The bytes from one candidate's results to the next one's. */
  stride: u32;
  /** 0 leaves squared distances, 1 takes their roots, 2 gives half the angle between vectors of length `lengthScale`, times that. */
  form: u32;
  /** Whether the candidates are the rows, so that each result is also written across the diagonal. */
  mirror: u32;
  /** Room for the active pairs of every four candidates: `groupBytes / 8` bytes each. */
  active: usize;
  lengthScale: f32;
}

function fourAt(job: Job, candidate: u32): usize {
  return job.candidates + (candidate >> 3) * job.groupBytes + (candidate & 4) * 4;
}

function activeAt(job: Job, candidate: u32): usize {
  return job.active + (candidate >> 2) * (job.groupBytes >> 3);
}

/**
 * Lists, for every four candidates, the pairs of dimensions in which any of them is off the centre. Only those add to
 * their dot products, and in images or counts of words they are few. A list is its end's address, and then offsets.
 */
export function listActivePairs(job: Job, count: u32): void {
  const groupBytes = job.groupBytes;
  for (let c: u32 = 0; c < count; c += 4) {
    const four = fourAt(job, c);
    let end = activeAt(job, c) + 4;
    for (let offset: u32 = 64; offset < groupBytes; offset += 32) {
      store<u32>(end, offset);
      end += (<u32>v128.any_true(v128.load(four + offset))) << 2;
    }
    store<u32>(activeAt(job, c), end);
  }
}

function distancesOf(dots: v128, candidate: usize, rows: usize): v128 {
  const products = f32x4.mul(
    f32x4.mul(f32x4.convert_i32x4_s(dots), v128.load(rows)),
    v128.load32_splat(candidate),
  );
  return f32x4.sub(f32x4.add(v128.load(rows, 32), v128.load32_splat(candidate, 32)), products);
}

function finish(low: v128, high: v128, candidate: usize, rows: usize, out: usize): void {
  const first = inline.always(distancesOf(low, candidate, rows));
  v128.store(
    out,
    inline.always(encodeEight(first, inline.always(distancesOf(high, candidate, rows + 16)))),
  );
}

/** 4 candidates by 8 rows: the largest tile whose sums stay in registers. */
export function tile(candidates: usize, rows: usize, active: usize, out: usize, stride: u32): void {
  let a0 = i32x4.splat(0);
  let a1 = a0;
  let b0 = a0;
  let b1 = a0;
  let c0 = a0;
  let c1 = a0;
  let d0 = a0;
  let d1 = a0;
  const end = <usize>load<u32>(active);
  for (let at = active + 4; at !== end; at += 4) {
    const offset = load<u32>(at);
    const left = candidates + offset;
    const low = v128.load(rows + offset);
    const high = v128.load(rows + offset, 16);
    let pair = v128.load32_splat(left);
    a0 = i32x4.add(a0, i32x4.dot_i16x8_s(pair, low));
    a1 = i32x4.add(a1, i32x4.dot_i16x8_s(pair, high));
    pair = v128.load32_splat(left, 4);
    b0 = i32x4.add(b0, i32x4.dot_i16x8_s(pair, low));
    b1 = i32x4.add(b1, i32x4.dot_i16x8_s(pair, high));
    pair = v128.load32_splat(left, 8);
    c0 = i32x4.add(c0, i32x4.dot_i16x8_s(pair, low));
    c1 = i32x4.add(c1, i32x4.dot_i16x8_s(pair, high));
    pair = v128.load32_splat(left, 12);
    d0 = i32x4.add(d0, i32x4.dot_i16x8_s(pair, low));
    d1 = i32x4.add(d1, i32x4.dot_i16x8_s(pair, high));
  }
  inline.always(finish(a0, a1, candidates, rows, out));
  inline.always(finish(b0, b1, candidates + 4, rows, out + stride));
  inline.always(finish(c0, c1, candidates + 8, rows, out + stride * 2));
  inline.always(finish(d0, d1, candidates + 12, rows, out + stride * 3));
}

/** A lower bound on asin: its series near 0, and Abramowitz and Stegun's 4.4.45 less its error elsewhere. */
function arcsine(sine: v128): v128 {
  const one = f32x4.splat(1);
  const x = f32x4.pmin(sine, one);
  const series = f32x4.mul(x, f32x4.add(one, f32x4.mul(f32x4.mul(x, x), f32x4.splat(1.0 / 6))));
  let cubic = f32x4.add(f32x4.mul(x, f32x4.splat(-0.0187293)), f32x4.splat(0.074261));
  cubic = f32x4.add(f32x4.mul(x, cubic), f32x4.splat(-0.2121144));
  cubic = f32x4.add(f32x4.mul(x, cubic), f32x4.splat(1.5707288));
  return f32x4.pmax(
    series,
    f32x4.sub(f32x4.splat(1.5707), f32x4.mul(f32x4.sqrt(f32x4.sub(one, x)), cubic)),
  );
}

function rootsOf(job: Job, at: usize): v128 {
  const root = f32x4.sqrt(f32x4.sub(inline.always(decodeFour(at)), f32x4.splat(LEAST_CODED)));
  if (job.form === 1) return root;
  return f32x4.mul(
    arcsine(f32x4.mul(root, f32x4.splat(0.5 / job.lengthScale))),
    f32x4.splat(job.lengthScale),
  );
}

export function takeRoots(job: Job, from: usize, to: usize): void {
  for (let at = from; at < to; at += 16) {
    v128.store(
      at,
      inline.always(
        encodeEight(inline.always(rootsOf(job, at)), inline.always(rootsOf(job, at + 8))),
      ),
    );
  }
}

/** Writes the columns of four rows of eight codes as halves of rows. */
function transposeFour(from: usize, to: usize, stride: u32): void {
  const a = v128.load(from);
  const b = v128.load(from + stride);
  const c = v128.load(from + stride * 2);
  const d = v128.load(from + stride * 3);
  const abLow = i16x8.shuffle(a, b, 0, 8, 1, 9, 2, 10, 3, 11);
  const cdLow = i16x8.shuffle(c, d, 0, 8, 1, 9, 2, 10, 3, 11);
  const abHigh = i16x8.shuffle(a, b, 4, 12, 5, 13, 6, 14, 7, 15);
  const cdHigh = i16x8.shuffle(c, d, 4, 12, 5, 13, 6, 14, 7, 15);
  inline.always(storeHalves(i32x4.shuffle(abLow, cdLow, 0, 4, 1, 5), to, stride));
  inline.always(storeHalves(i32x4.shuffle(abLow, cdLow, 2, 6, 3, 7), to + stride * 2, stride));
  inline.always(storeHalves(i32x4.shuffle(abHigh, cdHigh, 0, 4, 1, 5), to + stride * 4, stride));
  inline.always(storeHalves(i32x4.shuffle(abHigh, cdHigh, 2, 6, 3, 7), to + stride * 6, stride));
}

function storeHalves(codes: v128, to: usize, stride: u32): void {
  v128.store64_lane(to, codes, 0);
  v128.store64_lane(to + stride, codes, 1);
}

/** Copies the results of some candidates for eight rows across the diagonal. */
export function mirror(
  out: usize,
  stride: u32,
  firstCandidate: u32,
  endCandidate: u32,
  row: u32,
): void {
  for (let c = firstCandidate; c < endCandidate; c += 4) {
    inline.always(transposeFour(out + c * stride + row * 2, out + row * stride + c * 2, stride));
  }
}

/** Fills one rectangle of the job's matrix. Candidates come in fours, and rows in eights. */
export function screen(
  job: Job,
  firstCandidate: u32,
  endCandidate: u32,
  firstRow: u32,
  endRow: u32,
): void {
  const groupBytes = job.groupBytes;
  const stride = job.stride;
  const out = job.out;
  for (let row = firstRow; row < endRow; row += 8) {
    const rows = job.rows + (row >> 3) * groupBytes;
    for (let c = firstCandidate; c < endCandidate; c += 4) {
      tile(fourAt(job, c), rows, activeAt(job, c), out + c * stride + row * 2, stride);
    }
  }
  for (let c = firstCandidate; job.form && c < endCandidate; c++) {
    takeRoots(job, out + c * stride + firstRow * 2, out + c * stride + endRow * 2);
  }
  for (let row = firstRow; job.mirror && row < min(endRow, firstCandidate); row += 8) {
    mirror(out, stride, firstCandidate, endCandidate, row);
  }
}
