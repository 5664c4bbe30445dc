import { LIMITS, rowsPerBatch } from "../base/limits.ts";
import { counted, refusal } from "../base/messages.ts";
import { firstBytes, type InputFile } from "../io/file.ts";
import { rowPlace } from "../tables/table.ts";
import { dtypeOf } from "./dtype.ts";
import { type StoredArray, strided } from "./npy.ts";

const TYPES = { fvecs: "<f4", ivecs: "<i4", bvecs: "|u1" };

/** The TEXMEX formats: each vector follows its own length, as a 32-bit integer. */
export async function vecsArray(file: InputFile, format: keyof typeof TYPES): Promise<StoredArray> {
  const lead = await firstBytes(file, 4);
  const width = lead.length === 4 ? lead.readInt32LE() : 0;
  if (width < 1 || width > LIMITS.dimensions) {
    throw refusal(
      file.name,
      `this is not a .${format} file: it claims vectors of ${counted(width, "dimension")}`,
    );
  }
  const dtype = dtypeOf(TYPES[format], file.name);
  const rowBytes = 4 + width * dtype.bytes;
  const count = (file.size ?? 0) / rowBytes;
  const layout = { type: TYPES[format], count, width, offset: 0, rowBytes, hasWidths: true };
  return {
    name: file.name,
    description: `.${format} vectors of ${counted(width, "dimension")}`,
    fields: [{ dtype, width, isScalar: false }],
    matrix: file.ref && Number.isInteger(count) ? { ...layout, file: file.ref } : undefined,
    async *blocks(rows = rowsPerBatch(rowBytes), first = 0) {
      let index = first;
      for await (const chunk of file.chunks(first * rowBytes, rows * rowBytes)) {
        for (let p = 0; p < chunk.length; p += rowBytes, index++) {
          const own = p + 4 <= chunk.length ? chunk.readInt32LE(p) : width;
          if (own === width && p + rowBytes <= chunk.length) continue;
          const cause =
            own === width
              ? "the file is cut short"
              : `it has ${counted(own, "dimension")}, but the first has ${width}`;
          throw refusal(rowPlace(file.name, index), cause);
        }
        yield {
          count: chunk.length / rowBytes,
          fields: [dtype.decode(strided(chunk, rowBytes, 4, rowBytes))],
        };
      }
    },
  };
}
