import type { DenseValues } from "@greedi/core";

/**
 * A sum is finite only if all its terms are. Four sums at a time, since each addition waits for the
 * one before.
 */
function hasFiniteSum(values: DenseValues): boolean {
  const { length } = values;
  let a = 0;
  let b = 0;
  let c = 0;
  let d = 0;
  let p = 0;
  for (; p < length % 8; p++) a += values[p];
  for (; p < length; p += 8) {
    a += values[p] + values[p + 1];
    b += values[p + 2] + values[p + 3];
    c += values[p + 4] + values[p + 5];
    d += values[p + 6] + values[p + 7];
  }
  return Number.isFinite(a + b + c + d);
}

export function areFinite(values: DenseValues): boolean {
  // A sum of finite values may overflow.
  return values instanceof Uint8Array || hasFiniteSum(values) || values.every(Number.isFinite);
}
