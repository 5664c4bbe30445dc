import type { ReadContext } from "../base/context.ts";
import { LIMITS } from "../base/limits.ts";
import { refusal } from "../base/messages.ts";
import type { RangeReading } from "../base/ranges.ts";
import type { InputFile } from "../io/file.ts";
import { decoded } from "./decode.ts";
import { wholeLines } from "./line-ranges.ts";

export const LF = 10;
export const CR = 13;
const BLANK = 32;
/** A task numbers its lines from here, so that none is taken for a line at the top of the file. */
const FAR_DOWN = 2 ** 29;

/** A stretch of text. What its parser does not use comes again at the start of the next one. */
export interface Piece {
  bytes: Buffer;
  /** The last piece ends in a line feed, whether or not the file does. */
  last: boolean;
  /** Advanced by the parser, with the number of the line that it has reached. */
  used: number;
  line: number;
}

/** Each piece is written over the one before, since fresh memory is slow to touch. */
export async function* pieces(
  file: InputFile,
  context: ReadContext,
  range?: RangeReading,
): AsyncGenerator<Piece> {
  const span = range && (await wholeLines(file, range));
  if (span && span.start === span.end) return;
  const firstLine = range?.doubt && range.start > 0 ? FAR_DOWN : 1 + (range?.tally.lines ?? 0);
  let held = Buffer.alloc(0);
  let size = 0;
  let unused = 0;
  let line = firstLine;
  const append = (chunk: Buffer): void => {
    if (size + chunk.length > held.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (size + chunk.length));
      held.copy(larger, 0, 0, size);
      held = larger;
    }
    size += chunk.copy(held, size);
  };
  for await (const chunk of decoded(file, context, span)) {
    append(chunk);
    // A long record is tried again only when its text has doubled, which keeps the work linear.
    if (size < 2 * unused && size <= LIMITS.lineBytes) continue;
    const piece = { bytes: held.subarray(0, size), last: false, used: 0, line };
    yield piece;
    size = unused = held.copy(held, 0, piece.used, size);
    line = piece.line;
    if (unused > LIMITS.lineBytes) {
      const limit = `${LIMITS.lineBytes / 2 ** 20} MiB`;
      throw refusal(
        `${file.name}, line ${line}`,
        `the row is longer than the limit of ${limit}, or a quote is open`,
      );
    }
  }
  // Parsers leave the last byte of a piece for the next, so a range's last line gets one after it.
  const last = !span || span.end === file.size;
  append(Buffer.of(last ? LF : BLANK));
  const piece = { bytes: held.subarray(0, size), last, used: 0, line };
  yield piece;
  if (range) range.tally.lines += piece.line - firstLine;
  // A row that goes on into the next range, as one with a quoted line break may.
  if (!last && piece.used < size - 1) range?.doubt?.();
}

/** Where the piece's whole lines end. A CR at the very end may be half of a CRLF. */
export function endOfLines({ bytes }: Piece): number {
  const feed = bytes.lastIndexOf(LF);
  return feed + 2 + bytes.subarray(feed + 1, -1).lastIndexOf(CR);
}

export function countLines(bytes: Buffer, start: number, end: number): number {
  let lines = 0;
  for (let p = start; p < end; p++)
    if (bytes[p] === LF || (bytes[p] === CR && bytes[p + 1] !== LF)) lines++;
  return lines;
}

/** Detection and then the reader ask for the same head, one soon after the other. */
let lastHead: WeakRef<{ file: InputFile; key: string; head: Piece }> | undefined;

/** The start of a file, for detection: all of a small one, and several lines of any. */
export async function headOf(file: InputFile, context: ReadContext): Promise<Piece> {
  const key = `${context.options.encoding} ${context.options.skipLines}`;
  let last = lastHead?.deref();
  if (last?.file !== file || last.key !== key) {
    last = { file, key, head: await readHead(file, context) };
    lastHead = new WeakRef(last);
  }
  return { ...last.head };
}

async function readHead(file: InputFile, context: ReadContext): Promise<Piece> {
  let head!: Piece;
  for await (head of pieces(file, context)) {
    const { bytes } = head;
    if (bytes.length >= 2 ** 22 && endOfLines(head) > 0) break;
    if (
      bytes.length >= 2 ** 18 &&
      countLines(bytes, 0, 2 ** 14) > 8 + (context.options.skipLines ?? 0)
    )
      break;
  }
  return head;
}
