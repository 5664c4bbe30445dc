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
