/**
 * A split input is read by tasks, a range of a file each, and must give what one reader gives that
 * goes through it from the start: the same rows, and the same messages.
 *
 * So tasks say nothing. A task that meets a fault, or anything that calls for a notice or a
 * warning, only reports a doubt. The ranges before the first doubtful one were clean, which makes
 * its start a true start of a row, with a known line number. From there on the input is read in
 * one piece, by the reader that opened it.
 */
import type { Batch, ReadRequest, Rows } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import type { InputRange, MatrixFile, RangeSource, Tally } from "../base/ranges.ts";
import type { InputFile } from "../io/file.ts";
import type { ItemNames } from "../items/items.ts";
import type { Reader } from "../tables/reader.ts";

export interface Split {
  source: RangeSource;
  /** In the order of the rows. */
  ranges: InputRange[];
  /** One for each part, if the input is nothing but such files. */
  matrices?: MatrixFile[];
  /** Whether kept batches must bring their ids along. */
  needsIds: boolean;
  /** The batches from a range's start to the input's end. `tally` counts what lies above. */
  batchesFrom(first: InputRange, tally: Tally): AsyncIterable<Batch>;
  /** The whole input's numbers for the items of the next range, which numbered its own from 0. */
  numberItems(names: ItemNames): Uint32Array;
}

/** Stands for rows that a task has read, and that did not pass through this process. */
export interface KeptRows {
  kind: "kept";
  count: number;
  width: number;
  isDense: boolean;
}

/** Has tasks read an input. */
export interface SplitReader<Kept extends KeptRows> {
  /** About how much of a file makes one range. By default, that depends on the format. */
  rangeBytes?: number;
  /** Undefined if it would rather have the input read in one piece. */
  read(split: Split): Promise<AsyncIterable<Batch<Rows | Kept>> | undefined>;
  /** Some of the rows that have been read, by their indices in rising order. */
  fetch: (indices: number[]) => Promise<Rows>;
}

export interface Splittable {
  /** As `read`, but lets the tasks do it if the input can be split. */
  readSplit<Kept extends KeptRows>(
    request: ReadRequest,
    tasks: SplitReader<Kept>,
  ): AsyncIterable<Batch<Rows | Kept>>;
}

/** The reader, with the way to open it again if tasks can do that. */
export function withSource(reader: Reader, files: InputFile[], context: ReadContext): Reader {
  const { notice, warn, ...request } = context;
  const refs = files.flatMap(({ ref }) => ref ?? []);
  // Missing values are filled in, and counted, over the whole input.
  const canSplit = refs.length === files.length && context.options.missing === undefined;
  return canSplit ? { ...reader, source: { ...request, files: refs } } : reader;
}

/** The reader's batches, from the tasks if they can and will read them. */
export async function splitBatches<Kept extends KeptRows>(
  reader: Reader,
  tasks: SplitReader<Kept>,
  needsIds: boolean,
): Promise<AsyncIterable<Batch<Rows | Kept>> | undefined> {
  const { source, matrices, items } = reader;
  const ranges = source && (await reader.ranges?.(tasks.rangeBytes));
  if (!source || !ranges?.length) return undefined;
  return tasks.read({
    source,
    ranges,
    matrices,
    needsIds,
    numberItems: (names) => items?.numbersOf(names) ?? new Uint32Array(),
    async *batchesFrom(first, above) {
      // The last range of each part tells where that part ends.
      const ends = new Map(ranges.map(({ part, end }) => [part, end]));
      let tally = { ...above };
      for (const [part, end] of ends) {
        if (part < first.part) continue;
        const start = part === first.part ? first.start : 0;
        yield* reader.batches({ part, start, end, tally });
        tally = { rows: 0, lines: 0, total: tally.total };
      }
    },
  });
}
