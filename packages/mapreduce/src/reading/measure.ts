// Tasks that take one pass over a span, for the statistics of the whole input.
import {
  countNonZeros,
  loadSparse,
  measureValues,
  type Pass,
  type PassSums,
  sumOver,
  type ValueRange,
  type WeightedRows,
} from "@greedi/core";
import { elementsOf, type Span, type Wanted } from "./blocks.ts";
import type { ReadingHost } from "./host.ts";

async function* rowsOf(
  host: ReadingHost,
  span: Span,
  weights?: number,
): AsyncGenerator<WeightedRows> {
  const { staging } = host.arena;
  const wanted: Wanted = {
    attributes: weights !== undefined,
    allocate: (length) => (length <= staging.length ? staging : new Uint8Array(length)),
  };
  for await (const { rows, attributes } of elementsOf(span, host, wanted))
    yield weights === undefined ? rows : { ...rows, weights: attributes[weights] };
}

/** `weights` is the attribute that holds the rows' weights, if they have any. */
export function measure(
  host: ReadingHost,
  { span, pass, weights }: { span: Span; pass: Pass; weights?: number },
): Promise<PassSums> {
  return sumOver(host.arena, pass, rowsOf(host, span, weights));
}

export function valueRange(host: ReadingHost, { span }: { span: Span }): Promise<ValueRange> {
  return measureValues(rowsOf(host, span), span.width);
}

/** How many values are not zero. It stops counting once they are more than `most`. */
export async function countValues(
  host: ReadingHost,
  { span, most }: { span: Span; most: number },
): Promise<number> {
  let count = 0;
  for await (const rows of rowsOf(host, span)) {
    count += countNonZeros(rows);
    if (count > most) break;
  }
  return count;
}

/** How rows are seen where distances are measured on them as sparse rows. */
export type SparseSpace = Pick<Pass, "metric" | "normalize" | "width">;

/** Each column's sum. */
export async function sparseSums(
  host: ReadingHost,
  { span, space }: { span: Span; space: SparseSpace },
): Promise<Float64Array> {
  const sums = new Float64Array(space.width);
  for await (const rows of rowsOf(host, span)) {
    const { columns, values } = loadSparse(rows, space.metric, space.normalize);
    for (let p = 0; p < columns.length; p++) sums[columns[p]] += values[p];
  }
  return sums;
}

/** The largest squared distance to the mean. */
export async function sparseFarthest(
  host: ReadingHost,
  { span, space, mean }: { span: Span; space: SparseSpace; mean: Float64Array },
): Promise<number> {
  let farthest = 0;
  for await (const rows of rowsOf(host, span)) {
    const vectors = loadSparse(rows, space.metric, space.normalize);
    farthest = Math.max(farthest, vectors.farthestFrom(mean));
  }
  return farthest;
}
