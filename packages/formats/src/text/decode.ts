import { isUtf8 } from "node:buffer";
import { UsageError } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { quoted, refusal } from "../base/messages.ts";
import { firstBytes, type InputFile } from "../io/file.ts";

const HEAD_BYTES = 512;
const UTF8_MARK = "\xef\xbb\xbf";
const MARKS = [
  ["\xff\xfe\0\0", "utf-32le"],
  ["\0\0\xfe\xff", "utf-32be"],
  ["\xff\xfe", "utf-16le"],
  ["\xfe\xff", "utf-16be"],
];

function encodingOf(head: Buffer, context: ReadContext): { marked: boolean; encoding?: string } {
  const marked = head.toString("latin1", 0, 3) === UTF8_MARK;
  return {
    marked,
    encoding: marked ? undefined : (wideEncoding(head) ?? context.options.encoding),
  };
}

export async function isReadAsUtf8(file: InputFile, context: ReadContext): Promise<boolean> {
  return encodingOf(await firstBytes(file, HEAD_BYTES), context).encoding === undefined;
}

/** A text file's content in UTF-8, without its byte-order mark. Only UTF-8 can be read in part. */
export async function* decoded(
  file: InputFile,
  context: ReadContext,
  { start = 0, end }: { start?: number; end?: number } = {},
): AsyncGenerator<Buffer> {
  const head = await firstBytes(file, HEAD_BYTES);
  const { marked, encoding } = encodingOf(head, context);
  if (encoding) return yield* transcoded(file, encoding);
  if (head.includes(0))
    throw refusal(
      file.name,
      "it has NUL bytes, so it is binary data, in no format that greedi reads",
    );
  let carried: Buffer = Buffer.alloc(0);
  for await (const chunk of file.chunks(
    Math.max(start, marked ? UTF8_MARK.length : 0),
    undefined,
    end,
  )) {
    const bytes = carried.length > 0 ? Buffer.concat([carried, chunk]) : chunk;
    const cut = characterBoundary(bytes);
    carried = bytes.subarray(cut);
    yield await mended(bytes.subarray(0, cut), file, context);
  }
  yield await mended(carried, file, context);
}

/** UTF-16 and UTF-32 show in their marks, or in the zero bytes of their ASCII characters. */
function wideEncoding(head: Buffer): string | undefined {
  const text = head.toString("latin1");
  const marked = MARKS.find(([mark]) => text.startsWith(mark));
  if (marked) return marked[1];
  const isAscii = (code: number): boolean =>
    (code >= 32 && code < 127) || code === 9 || code === 10 || code === 13;
  const units = Array.from({ length: head.length >> 1 }, (_, i) => head.readUInt16LE(2 * i));
  if (units.includes(0)) return undefined;
  if (units.filter(isAscii).length > units.length / 2) return "utf-16le";
  if (units.filter((unit) => isAscii(unit / 256) && unit % 256 === 0).length > units.length / 2)
    return "utf-16be";
  return undefined;
}

async function* transcoded(file: InputFile, encoding: string): AsyncGenerator<Buffer> {
  const { default: iconv } = await import("iconv-lite");
  const unknown = new UsageError(`--encoding: ${quoted(encoding)} is not a known text encoding`);
  if (!iconv.encodingExists(encoding)) throw unknown;
  const decoder = iconv.getDecoder(encoding);
  // Half a surrogate pair cannot be encoded by itself.
  let half = "";
  for await (const chunk of file.chunks()) {
    const text = half + decoder.write(chunk);
    half = /[\ud800-\udbff]/.test(text.slice(-1)) ? text.slice(-1) : "";
    yield Buffer.from(text.slice(0, text.length - half.length));
  }
  yield Buffer.from(half + (decoder.end() ?? ""));
}

/** Just after the last ASCII byte, or failing that before the last character. */
function characterBoundary(bytes: Buffer): number {
  const ascii = bytes.findLastIndex((byte) => byte < 0x80);
  if (ascii >= 0) return ascii + 1;
  const lead = bytes.findLastIndex((byte) => byte >= 0xc0);
  return lead >= Math.max(0, bytes.length - 4) ? lead : bytes.length;
}

/**
 * Whatever is not UTF-8 is taken as Windows-1252, word by word, since joined files can hold both.
 */
async function mended(bytes: Buffer, file: InputFile, context: ReadContext): Promise<Buffer> {
  if (isUtf8(bytes)) return bytes;
  const { default: iconv } = await import("iconv-lite");
  context.notice(`${file.name}: not UTF-8, so read as Windows-1252 (--encoding names another)`);
  const text = bytes.toString("latin1").replace(/[\x80-\xff]+/g, (run) => {
    const high = Buffer.from(run, "latin1");
    return isUtf8(high) ? high.toString() : iconv.decode(high, "windows-1252");
  });
  return Buffer.from(text);
}
