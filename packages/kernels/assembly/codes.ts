// A screened distance is stored as a signed 16-bit code: a float32 from 2 up to 2⁶⁵, cut to 10 bits
// of mantissa. Positive floats are in the same order as their bits, so codes compare as the
// distances do. Cutting only lowers a distance, but all below 2 become 2. So a decoded distance may
// be up to `LEAST_CODED` too large.

export const CODE_BYTES: u32 = 2;
export const LEAST_CODED: f32 = 2;
export const CUT_BITS: i32 = 13;
/** The bits of 2³³, the float32 whose code is 0. */
export const MIDDLE: i32 = 0x50000000;

function cut(floats: v128): v128 {
  return i32x4.sub(i32x4.shr_s(floats, CUT_BITS), i32x4.splat(MIDDLE >> CUT_BITS));
}

/** Negative floats count as 0. The highest code is left for cutoffs above all distances. */
export function encodeEight(low: v128, high: v128): v128 {
  const codes = i16x8.narrow_i32x4_s(inline.always(cut(low)), inline.always(cut(high)));
  return i16x8.min_s(codes, i16x8.splat(i16.MAX_VALUE - 1));
}

export function decodeFour(at: usize): v128 {
  return i32x4.add(i32x4.shl(v128.load16x4_s(at), CUT_BITS), i32x4.splat(MIDDLE));
}

export function decodeOne(at: usize): f32 {
  const code = <i32>load<i16>(at);
  return reinterpret<f32>((code << CUT_BITS) + MIDDLE);
}

/** The codes below this one are those that decode to less than the value, which is not negative. */
export function codeAbove(value: f32): i32 {
  const roundedUp = reinterpret<i32>(value) + (1 << CUT_BITS) - 1;
  const code = (roundedUp - MIDDLE) >> CUT_BITS;
  return max<i32>(i16.MIN_VALUE, min<i32>(i16.MAX_VALUE, code));
}
