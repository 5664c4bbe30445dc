// Whether distances are measured on sparse rows. That depends on the values alone, and not on how
// a file stores them, so that every encoding of the same data gives the same picks.
import { countNonZeros, type Normalization, type Rows, type WeightedObjective } from "@greedi/core";

/** The dense kernels multiply values so much faster that they win on anything narrower or fuller. */
const LEAST_WIDTH = 512;
const MOST_DENSITY = 1 / 64;

interface Source {
  count: number;
  width: number;
  rows(stage: string): AsyncIterable<Rows>;
}

/** On dense data it stops after a small part of the rows. */
async function isMostlyZeros(
  { count, width }: Source,
  pass: AsyncIterable<Rows>,
): Promise<boolean> {
  let allowed = MOST_DENSITY * count * width;
  for await (const rows of pass) {
    allowed -= countNonZeros(rows);
    if (allowed < 0) return false;
  }
  return true;
}

/** The terms, in their forms for sparse rows if they all have one and the data is sparse. */
export async function forSparsity(
  terms: WeightedObjective[],
  normalize: Normalization,
  sources: Source[],
): Promise<WeightedObjective[]> {
  const measuring = terms.filter(({ objective }) => objective.metrics);
  const suits = measuring.every(({ objective }) =>
    objective.sparse?.normalizations?.includes(normalize),
  );
  if (measuring.length === 0 || !suits || sources[0].width < LEAST_WIDTH) return terms;
  for (const source of sources) {
    if (!(await isMostlyZeros(source, source.rows("measure")))) return terms;
  }
  return terms.map((term) =>
    term.objective.sparse ? { ...term, isSparse: true, objective: term.objective.sparse } : term,
  );
}
