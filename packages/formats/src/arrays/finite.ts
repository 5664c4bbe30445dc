import type { DenseRows, DenseValues } from "@greedi/core";
import { refusal } from "../base/messages.ts";
import { MISSING_HINT } from "../tables/batches.ts";
import { rowPlace } from "../tables/table.ts";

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

/** `start` is the index of the first of the rows. */
export function checkFinite(
  { values, width }: DenseRows,
  name: string,
  start: number,
  allowsNaN: boolean,
): void {
  if (values instanceof Uint8Array || hasFiniteSum(values)) return;
  const bad = values.findIndex(
    (value) => !Number.isFinite(value) && !(allowsNaN && Number.isNaN(value)),
  );
  if (bad < 0) return;
  const cause = Number.isNaN(values[bad])
    ? `the value is NaN; ${MISSING_HINT}`
    : `${values[bad]} is not a finite number`;
  throw refusal(
    `${rowPlace(name, start + Math.floor(bad / width))}, column ${(bad % width) + 1}`,
    cause,
  );
}
