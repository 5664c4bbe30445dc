import {
  type Batch,
  type Dataset,
  type ReadRequest,
  type Rows,
  withoutRepeats,
} from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { refusal } from "../base/messages.ts";
import type { ReadOptions } from "../base/options.ts";
import { ValueWatch } from "../guesses/values.ts";
import { itemNameOf } from "../tables/reader.ts";
import { type Input, openReading, type Reading } from "./reading.ts";
import { type KeptRows, type SplitReader, type Splittable, splitBatches } from "./split.ts";
import { type Weights, weightsByNumber } from "./weights.ts";

/** Where a source's data comes from: files, or memory. */
export interface Origin extends Input {
  paths: string[];
  options: ReadOptions;
  weights?(context: ReadContext): Promise<Weights>;
  /** The part of the input that the current reading has reached. */
  progress?(): number;
}

/** A dataset that can also give its rows back as the user wrote them. */
export interface Source extends Dataset, Splittable {
  /** Every path that it reads. */
  paths: string[];
  /** Reads it again as the last job did, so that the same columns are the features. */
  reopen(): Promise<Reading>;
}

export function sourceOf(origin: Origin): Source {
  const { name, paths, options } = origin;
  let last: ReadRequest = { columns: [] };
  let itemName: (item: number) => string = String;
  let weights: Float64Array = new Float64Array();
  let lastIdColumn: string | undefined;
  const contextOf = ({
    columns,
    prefer,
    metric,
    normalize,
    onNotice,
    onWarning,
  }: ReadRequest): ReadContext => ({
    options,
    columns,
    // Jaccard's distance is between sets, though it is a metric.
    prefer: metric === "jaccard" ? "sets" : prefer,
    metric,
    normalize,
    notice: withoutRepeats(onNotice),
    warn: withoutRepeats(onWarning),
  });

  async function* read<Kept extends KeptRows>(
    request: ReadRequest,
    tasks?: SplitReader<Kept>,
  ): AsyncGenerator<Batch<Rows | Kept>> {
    request.signal?.throwIfAborted();
    last = { ...request, onNotice: undefined, onWarning: undefined };
    const context = contextOf(request);
    const given = await origin.weights?.(context);
    const { reader, batches, complete, join, idColumn } = await openReading(origin, context);
    lastIdColumn = idColumn;
    itemName = (item) => itemNameOf(reader, item);
    const split = tasks && (await splitBatches(reader, tasks, join !== undefined));
    let width: number | undefined;
    let progress = 0;
    const watch = new ValueWatch();
    for await (const batch of split ? complete(split) : batches()) {
      request.signal?.throwIfAborted();
      const { rows } = batch;
      width = rows.width;
      if (rows.kind !== "kept") watch.add(rows);
      else if (rows.isDense) watch.addUnseen(rows.count, width);
      progress = Math.min(1, Math.max(progress, batch.progress ?? origin.progress?.() ?? 0));
      yield origin.progress ? { ...batch, progress } : batch;
    }
    if (width === undefined) throw refusal(name, "it is empty: it holds no rows of data");
    await watch.report(name, reader, context, tasks?.fetch);
    if (given) weights = weightsByNumber(given, width, itemName, context.notice);
  }

  return {
    name,
    paths,
    reopen: () => openReading(origin, contextOf(last)),
    // The ids of elements in memory have no column.
    idColumn: () => (paths.length > 0 ? lastIdColumn : undefined),
    itemWeights: origin.weights && (async () => weights),
    itemName: (item) => itemName(item),
    read: (request) => read<never>(request),
    readSplit: read,
  };
}
