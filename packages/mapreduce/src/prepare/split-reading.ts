// The submitter's side of the first round. input/split.ts in packages/formats explains the doubts.
import { type Batch, type Rows, sum } from "@greedi/core";
import type { KeptRows, Split, SplitReader, Tally } from "@greedi/formats/ranges";
import { BLOCK_PREFIX, type Block } from "../reading/blocks.ts";
import type { RangeSummary, RowsSummary, StoredBatch } from "../reading/read.ts";
import type { FindWorkers } from "../reading/runner.ts";
import type { PlacedMatrix } from "../spec.ts";
import type { InputBlocks } from "./input-blocks.ts";

/** On less than this, threads lose more by compiling the readers again than they gain. */
const FEWEST_BYTES = 48 * 2 ** 20;

/** Rows that a task has read, and where it has left them. */
export interface StoredRows extends KeptRows {
  summary: RowsSummary;
  blobs: Pick<Block, "rows" | "items" | "ids">;
}

export interface SplitSetup {
  findWorkers?: FindWorkers;
  /** About how much of a file a task reads. Given this, even a small file is split. */
  rangeBytes?: number;
}

type SplitBatch = Batch<Rows | StoredRows>;

/** Has tasks read an input's ranges. Its caller appends the batches to `input`. */
export function splitReader(input: InputBlocks, setup: SplitSetup): SplitReader<StoredRows> {
  return {
    rangeBytes: setup.rangeBytes,
    fetch: async (indices) => (await input.take(indices)).rows,
    async read(split) {
      const workers = await setup.findWorkers?.(split.source.files);
      const isLarge = sum(split.source.files.map(({ size }) => size)) >= FEWEST_BYTES;
      const isWorthIt = split.matrices || setup.rangeBytes || (isLarge && split.ranges.length > 1);
      if (!workers && !isWorthIt) return undefined;
      return readRanges(input, split, workers ?? input.runner);
    },
  };
}

async function startRound(input: InputBlocks, split: Split): Promise<AsyncIterable<RangeSummary>> {
  const { matrices, ranges } = split;
  if (matrices) {
    return input.run(
      "scan",
      ranges.map((range) => ({ matrix: matrices[range.part], range })),
    );
  }
  const source = `${BLOCK_PREFIX}source-${crypto.randomUUID()}`;
  await input.runner.write(source, split.source);
  const nameOf = (place: number): string => `${BLOCK_PREFIX}${input.role}-range-${place}`;
  return input.run(
    "parse",
    ranges.map((range, place) => ({ source, range, name: nameOf(place) })),
  );
}

async function* readRanges(
  input: InputBlocks,
  split: Split,
  runner: InputBlocks["runner"],
): AsyncGenerator<SplitBatch> {
  const { ranges } = split;
  const earlierRunner = input.runner;
  input.runner = runner;
  let start = 0;
  const matrices = split.matrices?.map((matrix): PlacedMatrix => {
    start += matrix.count;
    return { ...matrix, start: start - matrix.count };
  });
  let above: Tally = { rows: 0, lines: 0, total: 0 };
  let place = 0;
  for await (const summary of await startRound(input, split)) {
    if (!summary) break;
    const { part } = ranges[place++];
    input.mappableBytes = Math.min(input.mappableBytes, summary.mappableBytes ?? 0);
    const items = await renumber(input, split, summary, place);
    for (const stored of summary.batches) {
      const batch = await keptBatch(input, split, stored, { items, matrix: matrices?.[part] });
      yield { ...batch, progress: place / ranges.length };
    }
    const { rows, lines, total } = summary.tally;
    above = { rows: above.rows + rows, lines: above.lines + lines, total: above.total + total };
    if (ranges[place]?.part !== part) above = { ...above, rows: 0, lines: 0 };
  }
  if (place === ranges.length) return;
  // If no task has read anything, the rest may as well stay in this process.
  if (place === 0) input.runner = earlierRunner;
  yield* split.batchesFrom(ranges[place], above);
}

/** The blob of the whole input's numbers for a range's items, and how many those are so far. */
async function renumber(
  input: InputBlocks,
  split: Split,
  { items }: NonNullable<RangeSummary>,
  place: number,
): Promise<{ blob?: string; width: number } | undefined> {
  if (!items) return undefined;
  const numbers = split.numberItems(items);
  const width = numbers.reduce((most, item) => Math.max(most, item + 1), input.width);
  if (numbers.every((item, own) => item === own)) return { width };
  const blob = `${BLOCK_PREFIX}${input.role}-items-${place}`;
  await input.runner.write(blob, numbers);
  return { blob, width };
}

async function keptBatch(
  { runner }: InputBlocks,
  { needsIds }: Split,
  stored: StoredBatch,
  { items, matrix }: { items?: { blob?: string; width: number }; matrix?: PlacedMatrix },
): Promise<SplitBatch> {
  const { count, shape } = stored.summary;
  const width = items?.width ?? shape.width;
  return {
    rows: {
      kind: "kept",
      count,
      width,
      isDense: shape.kind === "dense",
      summary: { ...stored.summary, shape: { ...shape, width } },
      blobs: { rows: matrix ?? (stored.rows as string), items: items?.blob, ids: stored.ids },
    },
    ids: needsIds && stored.ids ? await runner.read(stored.ids) : undefined,
    columns: stored.columns ? await runner.read(stored.columns) : [],
  };
}
