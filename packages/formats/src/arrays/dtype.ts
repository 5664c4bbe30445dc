import type { DenseValues } from "@greedi/core";
import { quoted, refusal } from "../base/messages.ts";

/** What the elements of an array decode to. 64-bit integers stay exact, since they may be ids. */
export type Decoded = DenseValues | BigInt64Array | BigUint64Array | string[];

export interface Dtype {
  /** As NumPy calls it. */
  name: string;
  bytes: number;
  /** Values for each element: 2 for a complex number. */
  parts: number;
  isText: boolean;
  /** The bytes must be aligned, and may be overwritten. */
  decode(bytes: Buffer): Decoded;
}

type View<T> = {
  new (buffer: ArrayBuffer, offset: number, length: number): T;
  BYTES_PER_ELEMENT: number;
};

function view<T>(Type: View<T>, bytes: Buffer): T {
  return new Type(
    bytes.buffer as ArrayBuffer,
    bytes.byteOffset,
    bytes.length / Type.BYTES_PER_ELEMENT,
  );
}

const NUMBERS: Record<string, (bytes: Buffer) => Decoded> = {
  b1: (bytes) => view(Uint8Array, bytes),
  u1: (bytes) => view(Uint8Array, bytes),
  i1: (bytes) => new Float32Array(view(Int8Array, bytes)),
  u2: (bytes) => new Float32Array(view(Uint16Array, bytes)),
  i2: (bytes) => new Float32Array(view(Int16Array, bytes)),
  u4: (bytes) => new Float64Array(view(Uint32Array, bytes)),
  i4: (bytes) => new Float64Array(view(Int32Array, bytes)),
  u8: (bytes) => view(BigUint64Array, bytes),
  i8: (bytes) => view(BigInt64Array, bytes),
  f2: (bytes) => halves(view(Uint16Array, bytes)),
  f4: (bytes) => view(Float32Array, bytes),
  f8: (bytes) => view(Float64Array, bytes),
  f16: longDoubles,
};
const NAMES: Record<string, string> = {
  u: "uint",
  i: "int",
  f: "float",
  c: "complex",
  m: "timedelta",
  M: "datetime",
};

/** `description` is NumPy's, such as `<f4`. */
export function dtypeOf(description: string, place: string): Dtype {
  const [, order, kind, digits, unit = ""] =
    /^([<>|=]?)([a-zA-Z])(\d*)(\[\w+\])?$/.exec(description) ?? [];
  const size = Number(digits);
  if (kind === "O")
    throw refusal(place, "it holds pickled Python objects; save it with a numeric dtype");
  if ((kind === "S" || kind === "U") && size > 0) return textType(kind, size, order === ">");
  const parts = kind === "c" ? 2 : 1;
  const decode =
    NUMBERS[
      kind === "c" ? `f${size / 2}` : kind === "m" || kind === "M" ? `i${size}` : kind + size
    ];
  if (!decode)
    throw refusal(place, `its dtype ${quoted(description)} is not one of numbers or text`);
  return {
    name: kind === "b" ? "bool" : NAMES[kind] + 8 * size + unit,
    bytes: size,
    parts,
    isText: false,
    decode: (bytes) => decode(order === ">" ? swapped(bytes, size / parts) : bytes),
  };
}

function swapped(bytes: Buffer, size: number): Buffer {
  if (size === 16)
    for (let p = 0; p < bytes.length; p += size) bytes.subarray(p, p + size).reverse();
  return size === 2
    ? bytes.swap16()
    : size === 4
      ? bytes.swap32()
      : size === 8
        ? bytes.swap64()
        : bytes;
}

function textType(kind: "S" | "U", length: number, isBigEndian: boolean): Dtype {
  const size = kind === "U" ? 4 * length : length;
  const character = (code: number): string =>
    String.fromCodePoint(code <= 0x10ffff ? code : 0xfffd);
  const text = (bytes: Buffer): string =>
    kind === "S"
      ? bytes.toString()
      : Array.from(view(Uint32Array, isBigEndian ? bytes.swap32() : bytes), character).join("");
  return {
    name: "text",
    bytes: size,
    parts: 1,
    isText: true,
    decode: (bytes) =>
      Array.from(
        { length: bytes.length / size },
        (_, i) => text(bytes.subarray(i * size, (i + 1) * size)).split("\0")[0],
      ),
  };
}

let halfValues: Float32Array | undefined;

function halves(bits: Uint16Array): Float32Array {
  halfValues ??= Float32Array.from({ length: 2 ** 16 }, (_, half) => {
    const exponent = (half >> 10) & 31;
    const fraction = half & 1023;
    const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
    return (half >> 15 ? -1 : 1) * (exponent < 31 ? finite : fraction ? NaN : Infinity);
  });
  const values = new Float32Array(bits.length);
  for (let i = 0; i < bits.length; i++) values[i] = halfValues[bits[i]];
  return values;
}

/**
 * The dtype does not say whether a long double is x86's 80 bits, padded, or IEEE's 128. Only the
 * bits can.
 */
function longDoubles(bytes: Buffer): Float64Array {
  const starts = Array.from({ length: bytes.length / 16 }, (_, i) => 16 * i);
  const isX86 = starts.every(
    (p) => bytes[p + 7] >= 128 === ((bytes.readUInt16LE(p + 8) & 0x7fff) !== 0),
  );
  return Float64Array.from(starts, (p) => {
    const top = bytes.readUInt16LE(p + (isX86 ? 8 : 14));
    const digits = Number(bytes.readBigUInt64LE(isX86 ? p : p + 6));
    const significand = isX86 ? digits / 2 ** 63 : 1 + digits / 2 ** 64;
    return (top >> 15 ? -1 : 1) * significand * 2 ** ((top & 0x7fff) - 16383);
  });
}

export function asNumbers(values: Exclude<Decoded, string[]>): DenseValues {
  if (!(values instanceof BigInt64Array || values instanceof BigUint64Array)) return values;
  const low = new Uint32Array(values.buffer, values.byteOffset, 2 * values.length);
  const high =
    values instanceof BigInt64Array ? new Int32Array(low.buffer, low.byteOffset, low.length) : low;
  const numbers = new Float64Array(values.length);
  for (let i = 0; i < numbers.length; i++) numbers[i] = high[2 * i + 1] * 2 ** 32 + low[2 * i];
  return numbers;
}
