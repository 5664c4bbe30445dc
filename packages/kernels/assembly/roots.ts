// Turns the screen's bounds on squared distances into bounds on the other forms.
import { CODE_BYTES, decodeFour, encodeEight, LEAST_CODED } from "./codes";
import { ROOT } from "./forms";

export const ONE_SIXTH: f32 = 1.0 / 6;
/** Abramowitz and Stegun's 4.4.45: asin x ≈ π/2 − √(1 − x) · (a cubic with these coefficients). */
export const ASIN_0: f32 = 1.5707288;
export const ASIN_1: f32 = -0.2121144;
export const ASIN_2: f32 = 0.074261;
export const ASIN_3: f32 = -0.0187293;
/** π/2, less more than that formula's error. */
export const BELOW_RIGHT_ANGLE: f32 = 1.5707;

/** A lower bound on asin: the start of its series near 0, and the formula above elsewhere. */
function arcsine(sine: v128): v128 {
  const one = f32x4.splat(1);
  const x = f32x4.pmin(sine, one);
  const series = f32x4.mul(x, f32x4.add(one, f32x4.mul(f32x4.mul(x, x), f32x4.splat(ONE_SIXTH))));
  let cubic = f32x4.add(f32x4.mul(x, f32x4.splat(ASIN_3)), f32x4.splat(ASIN_2));
  cubic = f32x4.add(f32x4.mul(x, cubic), f32x4.splat(ASIN_1));
  cubic = f32x4.add(f32x4.mul(x, cubic), f32x4.splat(ASIN_0));
  const shortfall = f32x4.mul(f32x4.sqrt(f32x4.sub(one, x)), cubic);
  return f32x4.pmax(series, f32x4.sub(f32x4.splat(BELOW_RIGHT_ANGLE), shortfall));
}

function fourRoots(codes: usize, form: u32, lengthScale: f32): v128 {
  const root = f32x4.sqrt(f32x4.sub(inline.always(decodeFour(codes)), f32x4.splat(LEAST_CODED)));
  if (form === ROOT) return root;
  // A chord over the diameter is the sine of half its angle.
  const sine = f32x4.mul(root, f32x4.splat(<f32>0.5 / lengthScale));
  return f32x4.mul(arcsine(sine), f32x4.splat(lengthScale));
}

export function takeRowRoots(codes: usize, count: u32, form: u32, lengthScale: f32): void {
  for (let at = codes; at < codes + count * CODE_BYTES; at += 8 * CODE_BYTES) {
    const low = inline.always(fourRoots(at, form, lengthScale));
    const high = inline.always(fourRoots(at + 4 * CODE_BYTES, form, lengthScale));
    v128.store(at, inline.always(encodeEight(low, high)));
  }
}

/** Rewrites a rectangle of codes. A half angle is between vectors of `lengthScale`, times that. */
export function takeRoots(
  out: usize,
  stride: u32,
  candidateCount: u32,
  rowCount: u32,
  form: u32,
  lengthScale: f32,
): void {
  for (let candidate: u32 = 0; candidate < candidateCount; candidate++) {
    takeRowRoots(out + candidate * stride, rowCount, form, lengthScale);
  }
}
