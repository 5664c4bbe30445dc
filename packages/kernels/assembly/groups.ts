// The layout of quantized rows. They are interleaved in groups of 8, so that one vector load takes
// the same thing from several rows. A group is a run of lines, and each line has a 4-byte lane for
// each row:
//
//   line 0       the rows' scales, as float32
//   line 1       the rows' offsets, as float32
//   line 2 + p   the rows' values in the dimensions 2p and 2p + 1, as two 16-bit integers
import { pairsIn } from "./vectors";

export const GROUP_ROWS: u32 = 8;
export const LANE_BYTES: u32 = 4;
export const LINE_BYTES: u32 = GROUP_ROWS * LANE_BYTES;
export const OFFSETS_AT: u32 = LINE_BYTES;
export const PAIRS_AT: u32 = 2 * LINE_BYTES;

export function groupBytesOf(width: u32): u32 {
  return PAIRS_AT + pairsIn(width) * LINE_BYTES;
}

/** The row's lane in the first line of its group. */
export function laneOf(groups: usize, groupBytes: u32, row: u32): usize {
  return groups + (row / GROUP_ROWS) * groupBytes + (row % GROUP_ROWS) * LANE_BYTES;
}

/** Zeroes the last group if `count` rows will not fill it. */
export function clearPadding(groups: usize, groupBytes: u32, count: u32): void {
  if (count % GROUP_ROWS === 0) return;
  memory.fill(groups + (count / GROUP_ROWS) * groupBytes, 0, groupBytes);
}

/** Copies the listed rows to other groups. */
export function gather(groups: usize, rows: usize, count: u32, groupBytes: u32, out: usize): void {
  clearPadding(out, groupBytes, count);
  for (let place: u32 = 0; place < count; place++) {
    const from = laneOf(groups, groupBytes, load<u32>(rows + place * 4));
    const to = laneOf(out, groupBytes, place);
    for (let at: u32 = 0; at < groupBytes; at += LINE_BYTES) {
      store<u32>(to + at, load<u32>(from + at));
    }
  }
}

/** Writes each row's lanes back to back, a row after a row. */
export function ungroup(groups: usize, count: u32, groupBytes: u32, out: usize): void {
  let to = out;
  for (let row: u32 = 0; row < count; row++) {
    const from = laneOf(groups, groupBytes, row);
    for (let at: u32 = 0; at < groupBytes; at += LINE_BYTES, to += LANE_BYTES) {
      store<u32>(to, load<u32>(from + at));
    }
  }
}

/** Writes four lanes from each of four rows to four lines. */
function interleaveFour(a: v128, b: v128, c: v128, d: v128, to: usize): void {
  const abLow = i32x4.shuffle(a, b, 0, 4, 1, 5);
  const cdLow = i32x4.shuffle(c, d, 0, 4, 1, 5);
  const abHigh = i32x4.shuffle(a, b, 2, 6, 3, 7);
  const cdHigh = i32x4.shuffle(c, d, 2, 6, 3, 7);
  v128.store(to, i64x2.shuffle(abLow, cdLow, 0, 2));
  v128.store(to + LINE_BYTES, i64x2.shuffle(abLow, cdLow, 1, 3));
  v128.store(to + 2 * LINE_BYTES, i64x2.shuffle(abHigh, cdHigh, 0, 2));
  v128.store(to + 3 * LINE_BYTES, i64x2.shuffle(abHigh, cdHigh, 1, 3));
}

/**
 * `gather`, from what `ungroup` wrote. It reads an eighth of the memory. The last listed row also
 * fills up the last group.
 */
export function gatherUngrouped(
  all: usize,
  rows: usize,
  count: u32,
  groupBytes: u32,
  out: usize,
): void {
  const rowBytes = groupBytes / GROUP_ROWS;
  const last = count - 1;
  const padded = ((count + GROUP_ROWS - 1) / GROUP_ROWS) * GROUP_ROWS;
  for (let place: u32 = 0; place < padded; place += 4) {
    const a = all + load<u32>(rows + min(place, last) * 4) * rowBytes;
    const b = all + load<u32>(rows + min(place + 1, last) * 4) * rowBytes;
    const c = all + load<u32>(rows + min(place + 2, last) * 4) * rowBytes;
    const d = all + load<u32>(rows + min(place + 3, last) * 4) * rowBytes;
    let to = laneOf(out, groupBytes, place);
    let at: u32 = 0;
    for (; at + 16 <= rowBytes; at += 16, to += 4 * LINE_BYTES) {
      inline.always(
        interleaveFour(
          v128.load(a + at),
          v128.load(b + at),
          v128.load(c + at),
          v128.load(d + at),
          to,
        ),
      );
    }
    for (; at < rowBytes; at += LANE_BYTES, to += LINE_BYTES) {
      v128.store(
        to,
        i32x4(load<i32>(a + at), load<i32>(b + at), load<i32>(c + at), load<i32>(d + at)),
      );
    }
  }
}
