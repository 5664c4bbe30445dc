import type { Batch } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { counted } from "../base/messages.ts";
import type { Reader } from "../tables/reader.ts";

/**
 * The reader's batches, with missing features filled in as the options say. The mean takes a pass
 * of its own.
 */
export async function* filledBatches(
  reader: Reader,
  name: string,
  context: ReadContext,
): AsyncGenerator<Batch> {
  const { missing } = context.options;
  if (!missing) return yield* reader.batches();
  let means: Float64Array | undefined;
  let filled = 0;
  for await (const batch of reader.batches()) {
    const { rows } = batch;
    if (rows.kind === "dense" && rows.values.includes(NaN)) {
      if (missing === "mean") means ??= await columnMeans(reader, rows.width);
      for (let p = 0; p < rows.values.length; p++) {
        if (!Number.isNaN(rows.values[p])) continue;
        rows.values[p] = means?.[p % rows.width] ?? 0;
        filled++;
      }
    }
    yield batch;
  }
  const filler = missing === "mean" ? "the column's mean" : "0";
  if (filled > 0)
    context.notice(`${name}: filled ${counted(filled, "missing value")} with ${filler}`);
}

async function columnMeans(reader: Reader, width: number): Promise<Float64Array> {
  const sums = new Float64Array(width);
  const counts = new Float64Array(width);
  for await (const { rows } of reader.batches()) {
    const values = rows.values ?? [];
    for (let p = 0; p < values.length; p++) {
      if (Number.isNaN(values[p])) continue;
      sums[p % width] += values[p];
      counts[p % width]++;
    }
  }
  return sums.map((sum, column) => sum / Math.max(1, counts[column]));
}
