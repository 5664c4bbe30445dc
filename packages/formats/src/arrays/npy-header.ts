import { refusal } from "../base/messages.ts";
import { firstBytes, type InputFile } from "../io/file.ts";

const NPY_MAGIC = "\x93NUMPY";
const MOST_HEADER_BYTES = 2 ** 20;

/** A field of a structured array, or the one nameless field of a plain array. */
interface FieldDescription {
  name?: string;
  type: string;
  shape: number[];
}

export interface NpyHeader {
  fields: FieldDescription[];
  shape: number[];
  isFortran: boolean;
  /** Where the data starts. */
  offset: number;
}

export async function readNpyHeader(file: InputFile): Promise<NpyHeader> {
  const lead = await firstBytes(file, 12);
  if (lead.toString("latin1", 0, 6) !== NPY_MAGIC)
    throw refusal(file.name, "it does not start as a .npy file does");
  if (lead.length < 12) throw refusal(file.name, "the file is cut short in its header");
  const version = lead[6];
  if (version < 1 || version > 3) throw refusal(file.name, `.npy version ${version} is unknown`);
  const start = version === 1 ? 10 : 12;
  const offset = start + lead.readUIntLE(8, start - 8);
  if (offset > MOST_HEADER_BYTES)
    throw refusal(file.name, "its .npy header claims more than the limit of 1 MiB");
  const bytes = await firstBytes(file, offset);
  if (bytes.length < offset) throw refusal(file.name, "the file is cut short in its header");
  try {
    const { descr, shape, fortran_order } = pythonLiteral(
      bytes.toString(version === 3 ? "utf8" : "latin1", start),
    );
    return {
      fields: fieldsOf(descr),
      shape: sizes(shape),
      isFortran: fortran_order === true,
      offset,
    };
  } catch {
    throw refusal(file.name, "its .npy header is damaged");
  }
}

/** Outside its strings, the dictionary differs from JSON only in a few tokens. */
function pythonLiteral(text: string): Record<string, unknown> {
  const tokens: Record<string, string> = { True: "true", False: "false", "(": "[", ")": "]" };
  const json = text.replace(
    /'([^']*)'|"([^"]*)"|True|False|[()]|L\b|,(?=\s*[)}\]])/g,
    (token, single, double) =>
      (single ?? double) === undefined ? (tokens[token] ?? "") : JSON.stringify(single ?? double),
  );
  return JSON.parse(json);
}

function sizes(shape: unknown): number[] {
  if (Array.isArray(shape) && shape.every((size) => Number.isInteger(size) && size >= 0))
    return shape;
  throw new TypeError("not a shape");
}

function fieldsOf(description: unknown, name?: string, shape: unknown = []): FieldDescription[] {
  if (typeof description === "string") return [{ name, type: description, shape: sizes(shape) }];
  if (sizes(shape).length > 0) throw new TypeError("an array of records within a record");
  return (description as [string, unknown, unknown?][]).flatMap(([field, type, inner]) =>
    fieldsOf(type, name ? `${name}.${field}` : String(field), inner),
  );
}

const DESCRIPTIONS = { u8: "|u1", f32: "<f4", f64: "<f8" };

/** The bytes that start a .npy file. The values follow row after row, little-endian. */
export function npyHeader(type: keyof typeof DESCRIPTIONS, shape: number[]): Uint8Array {
  const dimensions = shape.length === 1 ? `${shape[0]},` : shape.join(", ");
  const text = `{'descr': '${DESCRIPTIONS[type]}', 'fortran_order': False, 'shape': (${dimensions}), }`;
  // The data must start at a multiple of 64 bytes.
  const length = Math.ceil((text.length + 11) / 64) * 64 - 10;
  const header = Buffer.from(`${NPY_MAGIC}\x01\0\0\0${text.padEnd(length - 1)}\n`, "latin1");
  header.writeUInt16LE(length, 8);
  return header;
}
