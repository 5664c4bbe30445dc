// A few rows from all over an input, chosen by their indices alone, so that they are the same
// however the input is read. They are the first rows, and evenly spaced runs of rows: every run, or
// every second, or every fourth, and so on, whichever first leaves few enough.
import type { DenseRows, DenseValues } from "@greedi/core";

/** The sample starts with this many of the input's first rows. */
export const FIRST_ROWS = 32;
const MOST_RUNS = 64;
const RUN_VALUES = 1024;
const MOST_RUN_ROWS = 32;

/** The sampled indices from `start` on, in an input of `count` rows. */
export function sampledIndices(count: number, width: number, start = 0): number[] {
  const runRows = Math.min(MOST_RUN_ROWS, Math.ceil(RUN_VALUES / width));
  let period = runRows;
  while (count > MOST_RUNS * period) period *= 2;
  const indices: number[] = [];
  for (let index = start; index < count; ) {
    if (index < FIRST_ROWS || index % period < runRows) indices.push(index++);
    else index += period - (index % period);
  }
  return indices;
}

/** Takes the sample from batches as they go by, before the number of rows is known. */
export class RowSample {
  /** A longer input's sample has no early row that a shorter one's lacks. */
  private readonly kept = new Map<number, DenseValues>();
  private count = 0;
  private width = 0;

  add({ count, width, values }: DenseRows): void {
    const start = this.count;
    this.count += count;
    this.width = width;
    for (const index of sampledIndices(this.count, width, start))
      this.kept.set(index, values.slice((index - start) * width, (index - start + 1) * width));
  }

  rows(): DenseValues[] {
    return sampledIndices(this.count, this.width).map(
      (index) => this.kept.get(index) as DenseValues,
    );
  }
}
