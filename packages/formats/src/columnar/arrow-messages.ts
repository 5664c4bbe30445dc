// Arrow data is a series of messages: a schema, then batches of rows and the dictionaries that
// they refer to. A stream has them in that order. A file (Feather) adds a footer that holds the
// schema and lists the other messages, and may put its dictionaries last. Both are read here one
// message at a time, so that only one batch is in memory.
import type { Schema } from "@uwdata/flechette";
import type { DictionaryBatch, RecordBatch } from "@uwdata/flechette/dist/types/types.js";
import { decodeBlocks } from "@uwdata/flechette/src/decode/block.js";
import { decodeMessage } from "@uwdata/flechette/src/decode/message.js";
import { decodeSchema } from "@uwdata/flechette/src/decode/schema.js";
import { readInt16, readInt64, readObject, readUint8 } from "@uwdata/flechette/src/util/read.js";
import { type Handle, readRange } from "../io/handle.ts";

const FILE_MARK = "ARROW1";
/** Since Arrow 0.15 this comes before a message's length. */
const CONTINUATION = -1;
/** Where the fields of the format's FlatBuffers tables are. */
const FOOTER = { version: 4, schema: 6, dictionaries: 8, batches: 10 };
const MESSAGE_TYPE = 6;
const BODY_LENGTH = 10;
const MESSAGE_TYPES = { schema: 1, dictionary: 2, batch: 3 };

export interface ArrowLayout {
  schema: Schema;
  /** Where a file's messages start. A stream's follow each other. */
  dictionaries?: number[];
  batches?: number[];
}

export interface ArrowBatch {
  record: RecordBatch;
  dictionaries: DictionaryBatch[];
  /** Where it ends in the file. */
  end: number;
}

export async function arrowLayout(handle: Handle): Promise<ArrowLayout> {
  const start = await readRange(handle, 0, FILE_MARK.length);
  if (start.toString("latin1") === FILE_MARK) return footerOf(handle);
  const first = await messageAt(handle, 0);
  if (first?.type !== MESSAGE_TYPES.schema) throw new Error("it does not start with a schema");
  return { schema: first.content as Schema };
}

/** A file ends in its footer, the footer's length and the mark. */
async function footerOf(handle: Handle): Promise<ArrowLayout> {
  const end = Math.max(0, handle.size - FILE_MARK.length - 4);
  const tail = await readRange(handle, end, handle.size);
  if (tail.toString("latin1", 4) !== FILE_MARK || tail.readUInt32LE() > end)
    throw new Error("its footer is missing");
  const length = tail.readUInt32LE();
  const field = readObject(await readRange(handle, end - length, length), 0);
  const version = field(FOOTER.version, readInt16, 0) as Parameters<typeof decodeSchema>[2];
  const offsetsAt = (at: number): number[] =>
    field(at, decodeBlocks, []).map(({ offset }) => offset);
  return {
    schema: field(FOOTER.schema, (bytes, at) => decodeSchema(bytes, at, version)),
    dictionaries: offsetsAt(FOOTER.dictionaries),
    batches: offsetsAt(FOOTER.batches),
  };
}

/** The batches that start in a range of the file's bytes. By default, all of them. */
export async function* arrowBatches(
  handle: Handle,
  layout: ArrowLayout,
  range: { start: number; end: number } = { start: 0, end: handle.size },
): AsyncGenerator<ArrowBatch> {
  const isToEnd = range.end === handle.size;
  const own = layout.batches?.filter((at) => at >= range.start && (at < range.end || isToEnd));
  const offsets = own && [...(layout.dictionaries ?? []), ...own];
  let dictionaries: DictionaryBatch[] = [];
  for (let i = 0, end = 0; offsets ? i < offsets.length : end < range.end; i++) {
    const position = offsets?.[i] ?? end;
    const isAbove = position < range.start;
    const message = await messageAt(handle, position, isAbove);
    if (!message && offsets) throw new Error("a batch that its footer lists is missing");
    if (!message) {
      // Rows after the end mark, as in two streams that were joined, must not vanish.
      const rest = await readRange(handle, end + 8, 8);
      if (rest.some(Boolean)) throw new Error("more data follows the end of its stream");
      return;
    }
    end = message.end;
    if (message.type === MESSAGE_TYPES.batch && !isAbove)
      yield { record: message.content as RecordBatch, dictionaries, end };
    if (message.type !== MESSAGE_TYPES.dictionary) continue;
    const added = message.content as DictionaryBatch;
    dictionaries = [...dictionaries.filter(({ id }) => added.isDelta || id !== added.id), added];
  }
}

/** Undefined at the mark that ends a stream. With `skipsRows`, a batch comes without content. */
async function messageAt(
  handle: Handle,
  position: number,
  skipsRows = false,
): Promise<{ type: number; content?: unknown; end: number } | undefined> {
  const take = async (length: number): Promise<Buffer> => {
    if (length < 0 || position + length > handle.size)
      throw new Error("it ends in the middle of a batch");
    return readRange(handle, position, length);
  };
  const prefix = (await take(4)).readInt32LE() === CONTINUATION ? 8 : 4;
  const headLength = (await take(prefix)).readInt32LE(prefix - 4);
  if (headLength === 0) return undefined;
  const head = (await take(prefix + headLength)).subarray(prefix);
  const field = readObject(head, 0);
  const length = prefix + headLength + field(BODY_LENGTH, readInt64, 0);
  const isSkipped = skipsRows && field(MESSAGE_TYPE, readUint8, 0) === MESSAGE_TYPES.batch;
  if (isSkipped && length > prefix) return { type: MESSAGE_TYPES.batch, end: position + length };
  return { ...decodeMessage(await take(length), 0), end: position + length };
}
