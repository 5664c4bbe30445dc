// Where the candidates are the rows, half of the matrix of codes is a copy of the other half.
import { CODE_BYTES } from "./codes";

function storeHalves(codes: v128, to: usize, stride: u32): void {
  v128.store64_lane(to, codes, 0);
  v128.store64_lane(to + stride, codes, 1);
}

/** Writes four rows of eight codes as eight rows of four. */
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

export function mirrorEight(from: usize, to: usize, stride: u32, candidateCount: u32): void {
  for (let candidate: u32 = 0; candidate < candidateCount; candidate += 4) {
    inline.always(transposeFour(from + candidate * stride, to + candidate * CODE_BYTES, stride));
  }
}

/** Writes the transpose of the rectangle at `from`. Both counts are multiples of 8. */
export function mirror(
  from: usize,
  to: usize,
  stride: u32,
  candidateCount: u32,
  rowCount: u32,
): void {
  for (let row: u32 = 0; row < rowCount; row += 8) {
    mirrorEight(from + row * CODE_BYTES, to + row * stride, stride, candidateCount);
  }
}
