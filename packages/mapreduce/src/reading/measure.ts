// Tasks that take one pass over a span, for the statistics of the whole input.
import {
  measureValues,
  type Pass,
  type PassSums,
  sumOver,
  type ValueRange,
  type WeightedRows,
} from "@greedi/core";
import { elementsOf, type Span } from "./blocks.ts";
import type { ReadingHost } from "./host.ts";

async function* rowsOf(
  host: ReadingHost,
  span: Span,
  weights?: number,
): AsyncGenerator<WeightedRows> {
  const wanted = { attributes: weights !== undefined };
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
