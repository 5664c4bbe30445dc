// Text is cut into ranges of bytes with no look at it. A range has the lines that start in it.
import type { ReadContext } from "../base/context.ts";
import { evenRanges, type InputRange } from "../base/ranges.ts";
import type { InputFile } from "../io/file.ts";
import { isReadAsUtf8 } from "./decode.ts";

const RANGE_BYTES = 4 * 2 ** 20;
const SEARCH_BYTES = 2 ** 16;
const LINE_FEED = 10;

/** In other encodings than UTF-8, a byte of 10 need not end a line, so those are not cut. */
export async function lineRanges(
  file: InputFile,
  context: ReadContext,
  bytes = RANGE_BYTES,
): Promise<InputRange[] | undefined> {
  if (!file.ref || !(await isReadAsUtf8(file, context))) return undefined;
  return evenRanges(file.ref.size, bytes);
}

/** The bytes that the range's lines take up. */
export async function wholeLines(
  file: InputFile,
  range: InputRange,
): Promise<{ start: number; end: number }> {
  const start = await nextLineStart(file, range.start, range.end);
  return { start, end: start < range.end ? await nextLineStart(file, range.end) : start };
}

/** Where the first line at or after a position starts, or else `limit`. */
async function nextLineStart(
  file: InputFile,
  position: number,
  limit = file.size as number,
): Promise<number> {
  if (position === 0) return 0;
  let passed = position - 1;
  for await (const chunk of file.chunks(passed, SEARCH_BYTES, limit)) {
    const feed = chunk.indexOf(LINE_FEED);
    if (feed >= 0) return passed + feed + 1;
    passed += chunk.length;
  }
  return limit;
}
