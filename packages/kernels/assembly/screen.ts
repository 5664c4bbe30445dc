// The hot loop: lower bounds on the squared distances between two sets of quantized rows.
//
// It is a matrix product of 16-bit integers. The product is cut into tiles that keep their sums in
// registers, and as each tile ends its dot products become bounds, by the formula of quantize.ts,
// and are stored as the codes of codes.ts. Counts here are in rows, and are whole groups.
import { CODE_BYTES, encodeEight } from "./codes";
import { GROUP_ROWS, LANE_BYTES, LINE_BYTES, laneOf, OFFSETS_AT, PAIRS_AT } from "./groups";

const TILE_CANDIDATES: u32 = 4;
const HALF_LINE_BYTES: u32 = LINE_BYTES / 2;

/** A tile's list has room for a word for each line of a group. */
function listOfTile(active: usize, groupBytes: u32, candidate: u32): usize {
  return active + (candidate / TILE_CANDIDATES) * (groupBytes / LINE_BYTES) * 4;
}

/**
 * Lists, for each tile's candidates, the pairs of dimensions in which any of them is off the
 * centre. Only those add to their dot products, and in images or counts of words they are few. A
 * list is its end's address, and then offsets in a group.
 */
export function listActivePairs(
  candidates: usize,
  count: u32,
  groupBytes: u32,
  active: usize,
): void {
  for (let candidate: u32 = 0; candidate < count; candidate += TILE_CANDIDATES) {
    const lanes = laneOf(candidates, groupBytes, candidate);
    const list = listOfTile(active, groupBytes, candidate);
    let end = list + 4;
    for (let offset = PAIRS_AT; offset < groupBytes; offset += LINE_BYTES) {
      store<u32>(end, offset);
      if (v128.any_true(v128.load(lanes + offset))) end += 4;
    }
    store<u32>(list, end);
  }
}

function fourBounds(dots: v128, candidate: usize, rows: usize): v128 {
  const scaled = f32x4.mul(f32x4.convert_i32x4_s(dots), v128.load(rows));
  const offsets = f32x4.add(v128.load(rows, OFFSETS_AT), v128.load32_splat(candidate, OFFSETS_AT));
  return f32x4.sub(offsets, f32x4.mul(scaled, v128.load32_splat(candidate)));
}

/** Stores one candidate's codes for a group of rows. */
function finish(lowDots: v128, highDots: v128, candidate: usize, rows: usize, out: usize): void {
  const low = inline.always(fourBounds(lowDots, candidate, rows));
  const high = inline.always(fourBounds(highDots, candidate, rows + HALF_LINE_BYTES));
  v128.store(out, inline.always(encodeEight(low, high)));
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
    const high = v128.load(rows + offset, HALF_LINE_BYTES);
    let pair = v128.load32_splat(left);
    a0 = i32x4.add(a0, i32x4.dot_i16x8_s(pair, low));
    a1 = i32x4.add(a1, i32x4.dot_i16x8_s(pair, high));
    pair = v128.load32_splat(left, LANE_BYTES);
    b0 = i32x4.add(b0, i32x4.dot_i16x8_s(pair, low));
    b1 = i32x4.add(b1, i32x4.dot_i16x8_s(pair, high));
    pair = v128.load32_splat(left, 2 * LANE_BYTES);
    c0 = i32x4.add(c0, i32x4.dot_i16x8_s(pair, low));
    c1 = i32x4.add(c1, i32x4.dot_i16x8_s(pair, high));
    pair = v128.load32_splat(left, 3 * LANE_BYTES);
    d0 = i32x4.add(d0, i32x4.dot_i16x8_s(pair, low));
    d1 = i32x4.add(d1, i32x4.dot_i16x8_s(pair, high));
  }
  inline.always(finish(a0, a1, candidates, rows, out));
  inline.always(finish(b0, b1, candidates + LANE_BYTES, rows, out + stride));
  inline.always(finish(c0, c1, candidates + 2 * LANE_BYTES, rows, out + stride * 2));
  inline.always(finish(d0, d1, candidates + 3 * LANE_BYTES, rows, out + stride * 3));
}

/** Fills a rectangle of codes, with `stride` bytes from one candidate's to the next one's. */
export function screen(
  candidates: usize,
  candidateCount: u32,
  active: usize,
  rows: usize,
  rowCount: u32,
  groupBytes: u32,
  out: usize,
  stride: u32,
): void {
  for (let row: u32 = 0; row < rowCount; row += GROUP_ROWS) {
    const group = laneOf(rows, groupBytes, row);
    for (let candidate: u32 = 0; candidate < candidateCount; candidate += TILE_CANDIDATES) {
      tile(
        inline.always(laneOf(candidates, groupBytes, candidate)),
        group,
        inline.always(listOfTile(active, groupBytes, candidate)),
        out + candidate * stride + row * CODE_BYTES,
        stride,
      );
    }
  }
}
