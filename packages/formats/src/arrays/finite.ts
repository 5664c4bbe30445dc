import type { DenseRows } from "@greedi/core";
import { refusal } from "../base/messages.ts";
import { MISSING_HINT } from "../tables/batches.ts";
import { rowPlace } from "../tables/table.ts";
import { areFinite } from "./finite-values.ts";

/** `start` is the index of the first of the rows. */
export function checkFinite(
  { values, width }: DenseRows,
  name: string,
  start: number,
  allowsNaN: boolean,
): void {
  if (areFinite(values)) return;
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
