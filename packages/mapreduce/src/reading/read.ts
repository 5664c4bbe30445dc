// The first round: each task reads one range of a file, and says what it holds.
import { type Batch, InputError, narrowed, type Rows, sliceRows } from "@greedi/core";
import {
  areFinite,
  type InputRange,
  type MatrixFile,
  matrixRows,
  type RangeEnd,
  type RangeReader,
  type RangeSource,
} from "@greedi/formats/ranges";
import { areKnownFinite } from "@greedi/kernels";
import type { ReadingHost } from "./host.ts";
import { mappableBytes } from "./in-place.ts";

/** What the sizing of a job needs to know of some rows. */
export interface RowsSummary {
  count: number;
  /** The values, or the items, of all the rows. */
  entries: number;
  /** No rows, but of the same kind, width and type. */
  shape: Rows;
}

/** A batch that a task has stored. The fields but `summary` name blobs. */
export interface StoredBatch {
  summary: RowsSummary;
  rows?: string;
  ids?: string;
  columns?: string;
}

/** A doubtful range is null. */
export type RangeSummary = (RangeEnd & { batches: StoredBatch[]; mappableBytes?: number }) | null;

export function summaryOf(rows: Rows): RowsSummary {
  const none = sliceRows(rows, 0, 0);
  // Views would drag all of the rows along when they are sent to another thread.
  const shape: Rows =
    none.kind === "dense"
      ? { ...none, values: none.values.slice() }
      : { ...none, items: none.items.slice(), values: none.values?.slice() };
  const entries = rows.kind === "dense" ? rows.values.length : rows.items.length;
  return { count: rows.count, entries, shape };
}

/** The submitter meets the fault again, and reports it with its right place. */
function asDoubt(error: unknown): null {
  if (error instanceof InputError) return null;
  throw error;
}

/** Checks some rows of a matrix, and finds the narrowest type that holds them. */
export async function scan(
  host: ReadingHost,
  { matrix, range }: { matrix: MatrixFile; range: InputRange },
): Promise<RangeSummary> {
  const count = range.end - range.start;
  let widest: Rows | undefined;
  const bytesOf = (rows?: Rows): number => rows?.values?.BYTES_PER_ELEMENT ?? 0;
  try {
    for await (const rows of matrixRows(matrix, range, host.access)) {
      await host.pause?.();
      if (!areKnownFinite(rows.values) && !areFinite(rows.values)) return null;
      if (bytesOf(widest) === bytesOf(rows)) continue;
      const { shape } = summaryOf(narrowed(rows));
      if (bytesOf(shape) > bytesOf(widest)) widest = shape;
    }
  } catch (error) {
    return asDoubt(error);
  }
  const summary = { count, entries: count * matrix.width, shape: widest as Rows };
  const tally = { rows: count, lines: 0, total: 0 };
  return { tally, batches: [{ summary }], mappableBytes: mappableBytes() };
}

export interface ParseWork {
  /** The blob of the input's `RangeSource`. No two readings use the same name. */
  source: string;
  range: InputRange;
  /** What the names of the task's blobs start with. */
  name: string;
}

/** Opening an input looks at all of its files, so a thread keeps the last one open. */
const lastOpened = new WeakMap<ReadingHost, { source: string; reader: RangeReader }>();

async function openReader(host: ReadingHost, source: string): Promise<RangeReader> {
  const last = lastOpened.get(host);
  lastOpened.delete(host);
  if (last?.source === source) return last.reader;
  const { RangeReader } = await import("@greedi/formats/range-reader");
  return RangeReader.open(await host.read<RangeSource>(source), host.access);
}

/** Parses a range of text or of a table, and stores its batches. */
export async function parse(
  host: ReadingHost,
  { source, range, name }: ParseWork,
): Promise<RangeSummary> {
  const batches: StoredBatch[] = [];
  async function keep(batch: Batch): Promise<void> {
    await host.pause?.();
    const store = async (suffix: string, value: unknown): Promise<string> => {
      const blob = `${name}-${batches.length}.${suffix}`;
      await host.write(blob, value);
      return blob;
    };
    const rows = narrowed(batch.rows);
    batches.push({
      summary: summaryOf(rows),
      rows: await store("rows", rows),
      ids: batch.ids && (await store("ids", batch.ids)),
      columns: batch.columns.length > 0 ? await store("columns", batch.columns) : undefined,
    });
  }
  try {
    const reader = await openReader(host, source);
    const end = await reader.read(range, keep);
    if (!end) return null;
    lastOpened.set(host, { source, reader });
    return { ...end, batches };
  } catch (error) {
    return asDoubt(error);
  }
}
