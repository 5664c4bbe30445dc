import { expect } from "vitest";

/** Equal to within a fraction of `scale`. */
export function expectClose(
  actual: number,
  wanted: number,
  fraction = 1e-9,
  scale = Math.abs(wanted),
): void {
  if (!(Math.abs(actual - wanted) <= fraction * scale))
    expect.fail(`${actual} is not ${wanted} ± ${fraction * scale}`);
}

/** At most, but for rounding. */
export function expectAtMost(actual: number, limit: number, scale = Math.abs(limit)): void {
  if (!(actual <= limit + 1e-9 * scale)) expect.fail(`${actual} is above ${limit}`);
}
