import { readSync } from "node:fs";
import { checkDimensions, LIMITS, rowsPerBatch } from "../base/limits.ts";
import { figure, refusal } from "../base/messages.ts";
import type { MatrixFile } from "../base/ranges.ts";
import { type InputFile, openLocally } from "../io/file.ts";
import { type Decoded, type Dtype, dtypeOf } from "./dtype.ts";
import { type NpyHeader, readNpyHeader } from "./npy-header.ts";

export interface RecordField {
  /** Only the fields of a structured array have names. */
  name?: string;
  dtype: Dtype;
  /** Values in each row. */
  width: number;
  isScalar: boolean;
}

/** `count` rows: the values of each field, row after row. */
export interface Block {
  count: number;
  fields: Decoded[];
}

/** An array on disk. Its first axis is the rows, and the others are flattened. */
export interface StoredArray {
  name: string;
  /** Such as "a float32 array of shape 100 × 64". */
  description: string;
  /** Unknown until the end in a compressed file with no header. */
  count?: number;
  fields: RecordField[];
  /** There if it is a plain matrix of numbers, row after row in a stored file. */
  matrix?: MatrixFile;
  /** Only a `matrix` can be read from a later row than the first. */
  blocks(rows?: number, first?: number): AsyncGenerator<Block>;
}

export function product(sizes: number[]): number {
  return sizes.reduce((all, size) => all * size, 1);
}

export async function npyArray(file: InputFile): Promise<StoredArray> {
  const header = await readNpyHeader(file);
  const [count = 1, ...inner] = header.shape;
  const isStructured = header.fields.some(({ name }) => name !== undefined);
  if (isStructured && product(inner) !== 1)
    throw refusal(file.name, "a structured array must have one axis");
  const fields: (RecordField & { start: number; end: number })[] = [];
  let rowBytes = 0;
  for (const { name, type, shape } of header.fields) {
    const start = rowBytes;
    const padding = name === "" ? /^\|V(\d+)$/.exec(type) : null;
    if (padding) {
      rowBytes += Number(padding[1]);
      continue;
    }
    const dtype = dtypeOf(type, file.name);
    const axes = [...inner, ...shape];
    const width = product(axes) * dtype.parts;
    checkDimensions(file.name, width);
    rowBytes += product(axes) * dtype.bytes;
    fields.push({
      name,
      dtype,
      width,
      isScalar: axes.length === 0 && width === 1,
      start,
      end: rowBytes,
    });
  }
  const shape = header.shape.join(" × ") || "()";
  if (rowBytes === 0) throw refusal(file.name, `an array of shape ${shape} holds no values`);
  if (rowBytes > 8 * LIMITS.dimensions)
    throw refusal(file.name, `a row of ${figure(rowBytes)} bytes is over the limit`);
  const checkSize = (size: number): void => {
    if (size === count * rowBytes) return;
    const fault =
      size < count * rowBytes ? "the file is cut short" : "the file goes on after the array";
    throw refusal(
      file.name,
      `${fault}: shape ${shape} takes ${figure(count * rowBytes)} bytes, and it has ${figure(size)}`,
    );
  };
  if (file.size !== undefined) checkSize(file.size - header.offset);
  const { offset } = header;
  const isTransposed = header.isFortran && product(inner) > 1;
  const isPlain = !isStructured && !isTransposed && !fields[0].dtype.isText;
  const [{ type }] = header.fields;
  const layout = { type, count, width: fields[0].width, offset, rowBytes, hasWidths: false };
  return {
    name: file.name,
    description: `${isStructured ? "a structured array" : `an array of ${fields[0].dtype.name}`}, shape ${shape}`,
    count,
    fields,
    matrix: file.ref && isPlain ? { ...layout, file: file.ref } : undefined,
    async *blocks(rows = rowsPerBatch(rowBytes), first = 0) {
      let size = first * rowBytes;
      const chunks = isTransposed
        ? fortranChunks(file, header, fields[0].dtype.bytes, rows, checkSize)
        : file.chunks(offset + size, rows * rowBytes);
      for await (const chunk of chunks) {
        size += chunk.length;
        if (chunk.length % rowBytes !== 0 || size > count * rowBytes) checkSize(size);
        const decoded = fields.map(({ dtype, start, end }) =>
          dtype.decode(strided(chunk, rowBytes, start, end)),
        );
        yield { count: chunk.length / rowBytes, fields: decoded };
      }
      checkSize(size);
    },
  };
}

/** The bytes from `start` to `end` of each row, packed. */
export function strided(chunk: Buffer, rowBytes: number, start: number, end: number): Buffer {
  if (end - start === rowBytes) return chunk;
  const packed = Buffer.allocUnsafeSlow((chunk.length / rowBytes) * (end - start));
  for (let from = 0, to = 0; from < chunk.length; from += rowBytes)
    to += chunk.copy(packed, to, from + start, from + end);
  return packed;
}

/** Gathers rows from a file that stores column after column. */
async function* fortranChunks(
  file: InputFile,
  { shape: [count, ...inner], offset }: NpyHeader,
  size: number,
  rows: number,
  checkSize: (size: number) => void,
): AsyncGenerator<Buffer> {
  const handle = await openLocally(file);
  try {
    checkSize(handle.size - offset);
    const width = product(inner);
    const Word = size % 4 === 0 ? Uint32Array : Uint8Array;
    const words = size / Word.BYTES_PER_ELEMENT;
    for (let first = 0; first < count; first += rows) {
      const height = Math.min(rows, count - first);
      const chunk = new Word(height * width * words);
      const column = new Word(height * words);
      for (let stored = 0; stored < width; stored++) {
        // Thousands of small reads: the thread pool would cost more than they do.
        readSync(handle.fd, column, 0, column.byteLength, offset + (stored * count + first) * size);
        const target = rowMajor(stored, inner) * words;
        for (let word = 0; word < words; word++) {
          for (let row = 0; row < height; row++)
            chunk[row * width * words + target + word] = column[row * words + word];
        }
      }
      file.report((first + height) / count);
      yield Buffer.from(chunk.buffer);
    }
  } finally {
    handle.close();
  }
}

/** The position with the last axis fastest of what is at `position` with the first axis fastest. */
function rowMajor(position: number, axes: number[]): number {
  let rest = position;
  let result = 0;
  for (const size of axes) {
    result = result * size + (rest % size);
    rest = Math.floor(rest / size);
  }
  return result;
}
