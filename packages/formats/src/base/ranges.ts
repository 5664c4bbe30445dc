// What is needed to read part of an input in another thread or on another machine. It is plain
// data.
import type { ReadContext } from "./context.ts";

/** An uncompressed file that another process can open again. */
export interface FileRef {
  /** What messages call it. */
  name: string;
  /** An absolute path, or an `s3://` URL. */
  location: string;
  size: number;
  /** It changes when the file does: the time of the last write, or an object's ETag. */
  version: string;
}

/** All that a task needs to open an input just as its submitter did. */
export interface RangeSource extends Omit<ReadContext, "notice" | "warn"> {
  files: FileRef[];
}

/** A file whose rows of numbers lie at equal distances, so that any row can be read by itself. */
export interface MatrixFile {
  file: FileRef;
  /** NumPy's name for the type of the values, such as `<f4`. */
  type: string;
  count: number;
  width: number;
  /** Where the first row starts, and how far each row is from the next. */
  offset: number;
  rowBytes: number;
  /** Whether each row starts with its width as a 32-bit integer, as in .fvecs. */
  hasWidths: boolean;
}

/**
 * Consecutive rows of one of an input's files. In text and Arrow, `start` and `end` count bytes,
 * and a range has the lines or batches that start in it. Elsewhere they count rows.
 */
export interface InputRange {
  part: number;
  start: number;
  end: number;
}

/** What a reader counts as it goes, and so must be told when it starts in the middle. */
export interface Tally {
  /** Within the range's own file. They give the places in messages. */
  rows: number;
  lines: number;
  /** The first feature's sum over all files, by which a row of totals is known. */
  total: number;
}

/** A range as a reader is given it. */
export interface RangeReading extends InputRange {
  /** It starts as the count of what lies above the range, and the reader adds to it. */
  tally: Tally;
  /**
   * A task does not know what lies above its range, and starts the tally from zero. It gives this
   * function, to be called wherever the rest of the input could change how the range is read.
   */
  doubt?(): void;
}

/** There are no more ranges than about this in a file, however large it is. */
const MOST_RANGES = 1024;

/** Cuts `length` rows or bytes into equal ranges of at most about `size`. */
export function evenRanges(length: number, size: number): InputRange[] {
  const count = Math.min(MOST_RANGES, length, Math.ceil(length / size));
  const cut = (range: number): number => Math.round((range * length) / count);
  return Array.from({ length: count }, (_, range) => ({
    part: 0,
    start: cut(range),
    end: cut(range + 1),
  }));
}

/** The ranges of several files, if each of them can be cut. */
export async function rangesOfParts<Part>(
  parts: Part[],
  cut: (part: Part) => Promise<InputRange[] | undefined> | InputRange[] | undefined,
): Promise<InputRange[] | undefined> {
  const all: InputRange[] = [];
  for (const [part, each] of parts.entries()) {
    const ranges = await cut(each);
    if (!ranges) return undefined;
    all.push(...ranges.map((range) => ({ ...range, part })));
  }
  return all;
}
