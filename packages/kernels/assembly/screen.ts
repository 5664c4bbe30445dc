// The hot loop: lower bounds on the distances between two sets of quantized rows. See quantize.ts for the panels.

/** Written by src/screen.ts, in this order. */
@unmanaged
class Job {
  candidates: usize;
  rows: usize;
  panelBytes: u32;
  out: usize;
  /** The bytes from one candidate's results to the next one's. */
  stride: u32;
  /** 0 leaves squared distances, 1 takes their roots, 2 gives half the angle between unit vectors. */
  warp: u32;
  /** Whether the candidates are the rows, so that each result is also written across the diagonal. */
  mirror: u32;
  /** Room for the live pairs of every four candidates: `panelBytes / 8` bytes each. */
  live: usize;
}

function fourAt(job: Job, candidate: u32): usize {
  return job.candidates + (candidate >> 3) * job.panelBytes + (candidate & 4) * 4;
}

function liveAt(job: Job, candidate: u32): usize {
  return job.live + (candidate >> 2) * (job.panelBytes >> 3);
}

/**
 * Lists, for every four candidates, the pairs of dimensions in which any of them is off the centre. Only those add to
 * their dot products, and in images or counts of words they are few. A list is its end's address, and then offsets.
 */
export function listLivePairs(job: Job, count: u32): void {
  const panelBytes = job.panelBytes;
  for (let c: u32 = 0; c < count; c += 4) {
    const four = fourAt(job, c);
    let end = liveAt(job, c) + 4;
    for (let offset: u32 = 64; offset < panelBytes; offset += 32) {
      store<u32>(end, offset);
      end += (<u32>v128.any_true(v128.load(four + offset))) << 2;
    }
    store<u32>(liveAt(job, c), end);
  }
}

function finish(dots: v128, candidate: usize, rows: usize, out: usize): void {
  const products = f32x4.mul(f32x4.mul(f32x4.convert_i32x4_s(dots), v128.load(rows)), v128.load32_splat(candidate));
  const offsets = f32x4.add(v128.load(rows, 32), v128.load32_splat(candidate, 32));
  v128.store(out, f32x4.pmax(f32x4.sub(offsets, products), f32x4.splat(0)));
}

/** 4 candidates by 8 rows: the largest tile whose sums stay in registers. */
export function tile(candidates: usize, rows: usize, live: usize, out: usize, stride: u32): void {
  let a0 = i32x4.splat(0);
  let a1 = a0;
  let b0 = a0;
  let b1 = a0;
  let c0 = a0;
  let c1 = a0;
  let d0 = a0;
  let d1 = a0;
  const end = <usize>load<u32>(live);
  for (let at = live + 4; at !== end; at += 4) {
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
  inline.always(finish(a0, candidates, rows, out));
  inline.always(finish(a1, candidates, rows + 16, out + 16));
  inline.always(finish(b0, candidates + 4, rows, out + stride));
  inline.always(finish(b1, candidates + 4, rows + 16, out + stride + 16));
  inline.always(finish(c0, candidates + 8, rows, out + stride * 2));
  inline.always(finish(c1, candidates + 8, rows + 16, out + stride * 2 + 16));
  inline.always(finish(d0, candidates + 12, rows, out + stride * 3));
  inline.always(finish(d1, candidates + 12, rows + 16, out + stride * 3 + 16));
}

/** A lower bound on asin: its series near 0, and Abramowitz and Stegun's 4.4.45 less its error elsewhere. */
function arcsine(sine: v128): v128 {
  const one = f32x4.splat(1);
  const x = f32x4.pmin(sine, one);
  const series = f32x4.mul(x, f32x4.add(one, f32x4.mul(f32x4.mul(x, x), f32x4.splat(1.0 / 6))));
  let cubic = f32x4.add(f32x4.mul(x, f32x4.splat(-0.0187293)), f32x4.splat(0.074261));
  cubic = f32x4.add(f32x4.mul(x, cubic), f32x4.splat(-0.2121144));
  cubic = f32x4.add(f32x4.mul(x, cubic), f32x4.splat(1.5707288));
  return f32x4.pmax(series, f32x4.sub(f32x4.splat(1.5707), f32x4.mul(f32x4.sqrt(f32x4.sub(one, x)), cubic)));
}

function warp(kind: u32, from: usize, to: usize): void {
  for (let at = from; at < to; at += 16) {
    const root = f32x4.sqrt(v128.load(at));
    v128.store(at, kind === 1 ? root : arcsine(f32x4.mul(root, f32x4.splat(0.5))));
  }
}

function transpose(from: usize, to: usize, stride: u32): void {
  const a = v128.load(from);
  const b = v128.load(from + stride);
  const c = v128.load(from + stride * 2);
  const d = v128.load(from + stride * 3);
  const abLow = f32x4.shuffle(a, b, 0, 4, 1, 5);
  const abHigh = f32x4.shuffle(a, b, 2, 6, 3, 7);
  const cdLow = f32x4.shuffle(c, d, 0, 4, 1, 5);
  const cdHigh = f32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(to, i64x2.shuffle(abLow, cdLow, 0, 2));
  v128.store(to + stride, i64x2.shuffle(abLow, cdLow, 1, 3));
  v128.store(to + stride * 2, i64x2.shuffle(abHigh, cdHigh, 0, 2));
  v128.store(to + stride * 3, i64x2.shuffle(abHigh, cdHigh, 1, 3));
}

/** Fills one rectangle of the job's matrix. Candidates come in fours, and rows in eights. */
export function screen(job: Job, firstCandidate: u32, endCandidate: u32, firstRow: u32, endRow: u32): void {
  const panelBytes = job.panelBytes;
  const stride = job.stride;
  const out = job.out;
  for (let row = firstRow; row < endRow; row += 8) {
    const rows = job.rows + (row >> 3) * panelBytes;
    for (let c = firstCandidate; c < endCandidate; c += 4) {
      tile(fourAt(job, c), rows, liveAt(job, c), out + c * stride + row * 4, stride);
    }
  }
  if (job.warp) {
    for (let c = firstCandidate; c < endCandidate; c++) {
      warp(job.warp, out + c * stride + firstRow * 4, out + c * stride + endRow * 4);
    }
  }
  if (job.mirror) {
    for (let row = firstRow; row < min(endRow, firstCandidate); row += 4) {
      for (let c = firstCandidate; c < endCandidate; c += 4) {
        inline.always(transpose(out + c * stride + row * 4, out + row * stride + c * 4, stride));
      }
    }
  }
}
