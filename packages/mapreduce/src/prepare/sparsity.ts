// Whether distances are measured on sparse rows. That depends on the values alone, and not on how
// a file stores them, so that every encoding of the same data gives the same picks.
import type { Normalization, WeightedObjective } from "@greedi/core";
import type { InputBlocks } from "./input-blocks.ts";

/**
 * The dense kernels multiply values so much faster that they win on anything narrower or fuller.
 */
const LEAST_WIDTH = 512;
const MOST_DENSITY = 1 / 64;

/** The rounds double in size, so that on dense data it stops after a small part of the rows. */
async function isMostlyZeros(source: InputBlocks): Promise<boolean> {
  const spans = source.spans();
  let allowed = MOST_DENSITY * source.count * source.width;
  for (let size = 1; spans.length > 0 && allowed >= 0; size *= 2) {
    const works = spans.splice(0, size).map((span) => ({ span, most: allowed }));
    for await (const count of source.run("countValues", works)) allowed -= count;
  }
  return allowed >= 0;
}

/** The terms, in their forms for sparse rows if they all have one and the data is sparse. */
export async function forSparsity(
  terms: WeightedObjective[],
  normalize: Normalization,
  sources: InputBlocks[],
): Promise<WeightedObjective[]> {
  const measuring = terms.filter(({ objective }) => objective.metrics);
  const suits = measuring.every(({ objective }) =>
    objective.sparse?.normalizations?.includes(normalize),
  );
  if (measuring.length === 0 || !suits || sources[0].width < LEAST_WIDTH) return terms;
  for (const source of sources) {
    if (!(await isMostlyZeros(source))) return terms;
  }
  return terms.map((term) =>
    term.objective.sparse ? { ...term, isSparse: true, objective: term.objective.sparse } : term,
  );
}
