import type { ReadContext } from "../base/context.ts";
import { LIMITS } from "../base/limits.ts";
import { causeOf, quoted, refusal } from "../base/messages.ts";
import type { RangeReading } from "../base/ranges.ts";
import type { InputFile } from "../io/file.ts";
import { CR, LF, type Piece, pieces } from "./pieces.ts";

/**
 * Stands before the digits of a 64-bit integer while it passes through the JSON functions as a
 * string.
 */
const BIG = "\u0000big:";
const ESCAPED_BIG = JSON.stringify(BIG).slice(0, -1);
const LONG_INTEGER = /[[:,\s]-?\d{16}/;
const STRING_OR_SPECIAL =
  /"[^"\\]*(?:\\.[^"\\]*)*"|(?<![\w.+-])(?:-?\d{16,}(?![\w.])|NaN|-?Infinity)/g;

/**
 * Long integers become bigints, so that ids keep their digits. Python's NaN and Infinity are
 * accepted.
 */
export function parseJson(text: string): unknown {
  if (!LONG_INTEGER.test(text) && !text.includes("NaN") && !text.includes("Infinity"))
    return JSON.parse(text);
  const marked = text.replace(STRING_OR_SPECIAL, (token) => {
    if (token[0] === '"') return token;
    return token === "NaN"
      ? "null"
      : /\d/.test(token)
        ? `${ESCAPED_BIG}${token}"`
        : token.replace("Infinity", "1e999");
  });
  return revived(JSON.parse(marked));
}

function revived(value: unknown): unknown {
  if (typeof value === "string")
    return value.startsWith(BIG) ? BigInt(value.slice(BIG.length)) : value;
  if (typeof value !== "object" || value === null) return value;
  const fields = value as Record<string, unknown>;
  if (Array.isArray(value)) return value.map(revived);
  return Object.fromEntries(Object.keys(fields).map((key) => [key, revived(fields[key])]));
}

/** JSON that can hold bigints and typed arrays. */
export function jsonText(value: unknown): string {
  const text = JSON.stringify(value, (_, part) => {
    if (typeof part === "bigint") return BIG + part;
    return ArrayBuffer.isView(part) ? Array.from(part as Float64Array) : part;
  });
  return text.replace(/"\\u0000big:(-?\d+)"/g, "$1");
}

/** A line of words with none of JSON's marks, which cannot be a damaged row. */
const TITLE = /^[^\d{}[\]"\r\n][^{}[\]"\r\n]*(?=[\r\n])/;

export interface JsonRecord {
  line: number;
  value: unknown;
  text: string;
}

const [QUOTE, HASH, COMMA, OPEN_LIST, BACKSLASH, CLOSE_LIST, OPEN_OBJECT, CLOSE_OBJECT] =
  Buffer.from('"#,[\\]{}');

/**
 * The records of JSON Lines, of a JSON array, or of values that follow each other over several
 * lines. Only their bounds are found here, so that the file is never in memory whole; JSON.parse
 * does the rest.
 */
export async function* jsonRecords(
  file: InputFile,
  context: ReadContext,
  linesOnly: boolean,
  range?: RangeReading,
): AsyncGenerator<JsonRecord[]> {
  let inArray = false;
  let isFirst = !range?.start;
  let piece!: Piece;
  const fault = (cause: string): Error => refusal(`${file.name}, line ${piece.line}`, cause);
  for await (piece of pieces(file, context, range)) {
    const { bytes } = piece;
    const records: JsonRecord[] = [];
    while (skipGap(piece, context.options.skipLines ?? 0)) {
      const start = piece.used;
      const first = bytes[start];
      if (isFirst && first === OPEN_LIST) {
        const inner = bytes.subarray(start + 1).find((byte) => byte > 32);
        if (inner === undefined && !piece.last) break;
        inArray = inner === OPEN_OBJECT || (inner === OPEN_LIST && !linesOnly);
      }
      const title = isFirst
        ? TITLE.exec(bytes.toString("latin1", start, start + 1024))?.[0]
        : undefined;
      if (title) {
        const text = quoted(bytes.toString("utf8", start, start + title.length));
        context.notice(`${file.name}, line ${piece.line}: skipped as a title: ${text}`);
        piece.used += title.length;
        continue;
      }
      const opensArray: boolean = isFirst && inArray;
      isFirst = false;
      if (opensArray || (inArray && first === CLOSE_LIST)) {
        inArray = opensArray;
        isFirst = !opensArray;
        piece.used++;
        continue;
      }
      if (first !== OPEN_LIST && first !== OPEN_OBJECT) {
        const [text] = bytes.toString("utf8", start, start + 80).split(/[\r\n]/);
        throw fault(
          `a row must be a JSON object or array, not ${quoted(text)} (--skip-lines skips a title)`,
        );
      }
      const { end, lines } = recordEnd(bytes, start, fault);
      if (end < 0 && !piece.last) break;
      if (end < 0) throw fault("the JSON that starts here is never closed");
      const text = bytes.toString("utf8", start, end);
      try {
        records.push({ line: piece.line, value: parseJson(text), text });
      } catch (error) {
        throw fault(`this is not valid JSON (${causeOf(error)})`);
      }
      piece.used = end;
      piece.line += lines;
    }
    if (records.length > 0) yield records;
  }
  if (inArray) throw fault("the file ends before its JSON array does");
  // The next range takes for granted that the first record lies above it.
  if (isFirst) range?.doubt?.();
}

/** Passes white space, commas and comment lines. Returns whether a value starts there. */
function skipGap(piece: Piece, skipLines: number): boolean {
  const { bytes } = piece;
  let inComment = false;
  // The last byte waits for the next piece, since it may be half of a CRLF.
  for (let p = piece.used; p < bytes.length - 1; p++) {
    const byte = bytes[p];
    if (byte === LF || (byte === CR && bytes[p + 1] !== LF)) {
      piece.line++;
      inComment = false;
    } else if (byte === HASH || piece.line <= skipLines) inComment = true;
    else if (!inComment && byte > 32 && byte !== COMMA) return true;
    if (!inComment) piece.used = p + 1;
  }
  return false;
}

/** `end` is -1 if the bytes run out first. */
function recordEnd(
  bytes: Buffer,
  start: number,
  fault: (cause: string) => Error,
): { end: number; lines: number } {
  let depth = 0;
  let lines = 0;
  for (let p = start; p < bytes.length; p++) {
    const byte = bytes[p];
    if (byte > QUOTE && byte < OPEN_LIST) continue;
    if (byte === QUOTE) {
      for (p++; p < bytes.length && bytes[p] !== QUOTE; p++) if (bytes[p] === BACKSLASH) p++;
    } else if (byte === OPEN_LIST || byte === OPEN_OBJECT) {
      if (++depth > LIMITS.nesting)
        throw fault(`the JSON is unclosed, or nested beyond the limit of ${LIMITS.nesting}`);
    } else if (byte === CLOSE_LIST || byte === CLOSE_OBJECT) {
      if (--depth === 0) return { end: p + 1, lines };
    } else if (byte === LF || (byte === CR && bytes[p + 1] !== LF)) lines++;
  }
  return { end: -1, lines };
}
