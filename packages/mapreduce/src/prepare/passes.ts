// Passes over a whole data set, each a round of tasks whose sums are merged in order.
import {
  type Extent,
  mergedSums,
  type PassOver,
  type PassSums,
  type ValueRange,
} from "@greedi/core";
import type { Span } from "../reading/blocks.ts";
import type { SparseSpace } from "../reading/measure.ts";
import type { InputBlocks } from "./input-blocks.ts";

const SPARSE_ROWS = 2 ** 16;
const MOST_SPARSE_TASKS = 64;

/** `weights` is the attribute that holds the rows' weights, if they have any. */
export function passOver(input: InputBlocks, weights?: number): PassOver {
  return async (pass) => {
    const works = input.spans().map((span) => ({ span, pass, weights }));
    let total: PassSums | undefined;
    for await (const sums of input.pass("measure", "measure", works))
      total = total ? mergedSums(total, sums) : sums;
    return total as PassSums;
  };
}

export async function valueRangeOf(input: InputBlocks): Promise<ValueRange> {
  const works = input.spans().map((span) => ({ span }));
  const total = { least: 0, most: 0, isComplete: true };
  for await (const { least, most, isComplete } of input.pass("measure", "valueRange", works)) {
    total.least = Math.min(total.least, least);
    total.most = Math.max(total.most, most);
    total.isComplete &&= isComplete;
  }
  return total;
}

/**
 * The radius of sparse rows about the mean of the represented ones. No sparse objective needs their
 * moments, so those are left at zero.
 */
export async function sparseExtentOf(
  space: SparseSpace,
  input: InputBlocks,
  represented: InputBlocks = input,
): Promise<Extent> {
  // Each task sends or gets a whole row of means, which may be long, so the tasks are few.
  const spansOf = (blocks: InputBlocks): Span[] =>
    blocks.spans(Math.ceil(Math.max(SPARSE_ROWS, blocks.count / MOST_SPARSE_TASKS)));
  const sums = new Float64Array(space.width);
  const sumWorks = spansOf(represented).map((span) => ({ span, space }));
  for await (const own of represented.pass("measure", "sparseSums", sumWorks))
    for (let column = 0; column < sums.length; column++) sums[column] += own[column];
  const mean = sums.map((total) => total / represented.count);
  let farthest = 0;
  for (const blocks of new Set([input, represented])) {
    const works = spansOf(blocks).map((span) => ({ span, space, mean }));
    for await (const own of blocks.pass("measure", "sparseFarthest", works))
      farthest = Math.max(farthest, own);
  }
  const radius = Math.sqrt(farthest);
  return { weight: represented.count, mean: new Float64Array(), spread: 0, radius };
}
