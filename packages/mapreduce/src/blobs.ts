// A blob is the msgpack array [version, bytes, value]. The value's typed arrays are stored in
// `bytes`, each aligned, and stand in it as references. msgpack's own typed arrays would cost two
// more copies to write and one more to read.
//
// These two entry points leave out msgpackr's native add-on, which takes long to load and only
// speeds up text.
import { copyBytes, inHugePages } from "@greedi/kernels";
import { Packr } from "msgpackr/pack";
import { Unpackr } from "msgpackr/unpack";
import { JOB_FORMAT_VERSION, type StoredParts } from "./spec.ts";

const packr = new Packr({ useRecords: false });
const unpackr = new Unpackr({ useRecords: false });

const ARRAY_TYPES = { Uint8Array, Int32Array, Uint32Array, Float32Array, Float64Array };
const ALIGNMENT = 8;
/** Such as an id. */
const SMALL_VALUE_BYTES = 64;
/**
 * An array of three, an 8-bit number, and the mark of bytes with a 32-bit length. With that length,
 * it is aligned.
 */
const PREFIX = [0x93, 0xcc, JOB_FORMAT_VERSION, 0xc6];

interface Reference {
  $array: keyof typeof ARRAY_TYPES;
  at: number;
  length: number;
}

/** Zeroed bytes, at an aligned place in their buffer. */
type Allocate = (length: number) => Uint8Array;

export const STATISTICS_BLOB = "statistics";
export const INITIAL_BLOB = "initial";
export const IDS_PER_BLOB = 16384;

export function pieceBlob(name: string, part: number, piece: number): string {
  return `${name}-${part}.${piece}`;
}

/** The blobs that hold one part. */
export function piecesOf({ name, pieces, sizes, writtenBy }: StoredParts, part: number): string[] {
  if (!writtenBy) return Array.from({ length: pieces }, (_, piece) => pieceBlob(name, part, piece));
  const names: string[] = [];
  for (let written = part; written < writtenBy.parts; written += sizes.length) {
    for (const task of writtenBy.tasks) names.push(`${task}.${written}`);
  }
  return names;
}

export function isPieceOf(name: string, blob: string): boolean {
  return blob.startsWith(`${name}-`);
}

export function idsBlob(index: number): string {
  return `ids-${Math.floor(index / IDS_PER_BLOB)}`;
}

/** A copy of a value, with whatever `replace` returns in the place of an object. */
function mapObjects(value: unknown, replace: (object: object) => unknown): unknown {
  if (typeof value !== "object" || value === null) return value;
  if (Array.isArray(value)) return value.map((each) => mapObjects(each, replace));
  const replaced = replace(value);
  if (replaced) return replaced;
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return Object.fromEntries(fields.map(([name, field]) => [name, mapObjects(field, replace)]));
}

/** A blob with room for the value's typed arrays, and where each of them goes. */
function layOut(
  value: unknown,
  allocate: Allocate,
): { blob: Uint8Array; arrays: [ArrayBufferView, number][] } {
  const arrays: [ArrayBufferView, number][] = [];
  let size = 0;
  const packed = packr.pack(
    mapObjects(value, (array): Reference | undefined => {
      if (!ArrayBuffer.isView(array)) return undefined;
      const at = size;
      arrays.push([array, ALIGNMENT + at]);
      size += Math.ceil(array.byteLength / ALIGNMENT) * ALIGNMENT;
      const typed = array as Uint8Array;
      return { $array: typed[Symbol.toStringTag], at, length: typed.length };
    }),
  );
  const blob = allocate(ALIGNMENT + size + packed.length);
  blob.set(PREFIX);
  new DataView(blob.buffer, blob.byteOffset).setUint32(PREFIX.length, size);
  blob.set(packed, ALIGNMENT + size);
  return { blob, arrays };
}

/** About how much memory a value takes. */
export function sizeOf(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (typeof value !== "object" || value === null) return SMALL_VALUE_BYTES;
  const parts: unknown[] = Array.isArray(value) ? value : Object.values(value);
  return parts.reduce((total: number, part) => total + sizeOf(part), 0);
}

export function encode(
  value: unknown,
  allocate: Allocate = (length) => inHugePages(new Uint8Array(length)),
): Uint8Array {
  const { blob, arrays } = layOut(value, allocate);
  for (const [array, at] of arrays) copyBytes(array, blob.subarray(at));
  return blob;
}

/**
 * Encodes a value as if its typed arrays were all zeros. Decode it to fill them in place, which
 * saves copying them.
 */
export function encodeBlank(value: unknown, allocate: Allocate): Uint8Array {
  return layOut(value, allocate).blob;
}

/**
 * The value's typed arrays are views of the blob. A stored blob may be shared, so leave them as
 * they are.
 */
export function decode<T>(blob: Uint8Array): T {
  const [, bytes, value] = unpackr.unpack(
    blob.byteOffset % ALIGNMENT === 0 ? blob : new Uint8Array(blob),
  );
  return mapObjects(value, (object) => {
    const { $array, at, length } = object as Partial<Reference>;
    return (
      $array && new ARRAY_TYPES[$array](bytes.buffer as ArrayBuffer, bytes.byteOffset + at, length)
    );
  }) as T;
}
