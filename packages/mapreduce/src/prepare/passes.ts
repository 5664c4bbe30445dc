// Passes over a whole data set, each a round of tasks whose sums are merged in order.
import { mergedSums, type PassOver, type PassSums, type ValueRange } from "@greedi/core";
import type { InputBlocks } from "./input-blocks.ts";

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
