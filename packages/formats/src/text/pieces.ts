import type { ReadContext } from "../base/context.ts";
import { LIMITS } from "../base/limits.ts";
import { refusal } from "../base/messages.ts";
import type { InputFile } from "../io/file.ts";
import { decoded } from "./decode.ts";

export const LF = 10;
export const CR = 13;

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
export async function* pieces(file: InputFile, context: ReadContext): AsyncGenerator<Piece> {
  let held = Buffer.alloc(0);
  let size = 0;
  let unused = 0;
  let line = 1;
  const append = (chunk: Buffer): void => {
    if (size + chunk.length > held.length) {
      const larger = Buffer.allocUnsafeSlow(2 * (size + chunk.length));
      held.copy(larger, 0, 0, size);
      held = larger;
    }
    size += chunk.copy(held, size);
  };
  for await (const chunk of decoded(file, context)) {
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
  append(Buffer.of(LF));
  yield { bytes: held.subarray(0, size), last: true, used: 0, line };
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

/** The start of a file, for detection: all of a small one, and several lines of any. */
export async function headOf(file: InputFile, context: ReadContext): Promise<Piece> {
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
