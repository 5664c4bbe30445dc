import { isS3Url } from "@greedi/s3";
import type { Batch, Field } from "@uwdata/flechette";
import { createTable } from "@uwdata/flechette/src/decode/table-from-ipc.js";
import {
  CompressionType,
  Endianness,
  setCompressionCodec,
  Type,
} from "@uwdata/flechette/src/index.js";
import { decompress as decompressZstd } from "fzstd";
import { LIMITS } from "../base/limits.ts";
import { explained } from "../base/messages.ts";
import { evenRanges } from "../base/ranges.ts";
import type { InputFile } from "../io/file.ts";
import { blockCursor, rowPlace, type Table } from "../tables/table.ts";
import { type ArrowLayout, arrowBatches, arrowLayout } from "./arrow-messages.ts";
import { type Conversion, conversionOf, convert } from "./arrow-types.ts";
import { decompressLz4Frame } from "./lz4.ts";

const RANGE_BYTES = 16 * 2 ** 20;
const DAMAGED = "the Arrow file is damaged, cut short or of a kind that cannot be read";
/** Without these, Flechette rounds to JavaScript's numbers. */
const EXACT = { useBigInt: true, useBigIntTimestamp: true, useDecimalInt: true };

/** A column of the table, which is a field of the schema or of a struct in it. */
interface Leaf extends Conversion {
  path: string[];
  /** Its position among the fields at each level. */
  positions: number[];
}

/** An Arrow file (Feather) or stream, read one batch of rows at a time. */
export async function arrowTable(file: InputFile): Promise<Table> {
  registerCodecs();
  const layout = await layoutOf(file);
  const { schema } = layout;
  const leaves = leavesOf(schema.fields);
  return {
    name: file.name,
    description: "Arrow",
    names: leaves.map(({ path }) => path.join(".")),
    named: true,
    declared: new Map(leaves.map(({ path, type }) => [path.join("."), { path, type }])),
    metadata: schema.metadata ?? undefined,
    async ranges(bytes = RANGE_BYTES) {
      const { ref } = file;
      // A stream has no list of its batches, and to walk them in S3 is to download them.
      const isWhole = !layout.batches && isS3Url(ref?.location ?? "");
      const isInOrder = layout.batches?.every((offset, i, all) => i === 0 || offset > all[i - 1]);
      return ref && evenRanges(ref.size, isWhole || isInOrder === false ? ref.size : bytes);
    },
    async *cursors(wanted = [...leaves.keys()], range) {
      const handle = await file.open();
      try {
        const tally = range?.tally ?? { rows: 0 };
        for await (const { record, dictionaries, end } of arrowBatches(handle, layout, range)) {
          const count = record.length ?? 0;
          if (count === 0) continue;
          const data = { schema, dictionaries, records: [record], metadata: null };
          const batches =
            wanted.length > 0 ? createTable(data, EXACT).children.map(({ data }) => data[0]) : [];
          const cells: ((row: number) => unknown)[] = [];
          for (const column of wanted) cells[column] = cellsOf(leaves[column], batches, file.name);
          const start = tally.rows;
          tally.rows += count;
          file.report(end / handle.size);
          yield blockCursor(
            count,
            (row, column) => cells[column]?.(row),
            (row) => rowPlace(file.name, start + row),
          );
        }
      } catch (error) {
        throw explained(error, file.name, DAMAGED);
      } finally {
        handle.close();
      }
    },
  };
}

async function layoutOf(file: InputFile): Promise<ArrowLayout> {
  const handle = await file.open();
  try {
    const layout = await arrowLayout(handle);
    if (layout.schema.endianness === Endianness.Big) throw new Error("it is big-endian");
    return layout;
  } catch (error) {
    throw explained(error, file.name, DAMAGED);
  } finally {
    handle.close();
  }
}

/** A struct's fields are columns of their own, as in JSON. */
function leavesOf(fields: Field[], outer: string[] = [], above: number[] = []): Leaf[] {
  return fields.flatMap((field, position) => {
    const path = [...outer, field.name];
    const positions = [...above, position];
    if (field.type.typeId === Type.Struct) return leavesOf(field.type.children, path, positions);
    const { type, cellOf } = conversionOf(field);
    // An embedding stays a view of its batch, since a copy would take longer than all the rest.
    const isVector = type?.kind === "list" && type.element.kind === "float";
    return [{ path, positions, type, cellOf: isVector ? undefined : cellOf }];
  });
}

function cellsOf(leaf: Leaf, top: Batch<unknown>[], name: string): (row: number) => unknown {
  const levels: Batch<unknown>[] = [];
  for (const position of leaf.positions) levels.push((levels.at(-1)?.children ?? top)[position]);
  const own = levels.pop() as Batch<unknown>;
  const structsWithNulls = levels.filter(({ nullCount }) => nullCount > 0);
  return (row) => {
    try {
      const isThere = structsWithNulls.every((struct) => struct.isValid(row));
      return isThere ? convert(leaf, own.at(row)) : null;
    } catch (error) {
      // Flechette decodes a cell only when it is asked for.
      throw explained(error, name, DAMAGED);
    }
  };
}

function registerCodecs(): void {
  const decoders = [
    [CompressionType.LZ4_FRAME, decompressLz4Frame],
    [CompressionType.ZSTD, (bytes: Uint8Array) => decompressZstd(bytes)],
  ] as const;
  for (const [type, decompress] of decoders) {
    setCompressionCodec(type, {
      // Bytes that get no shorter are stored as they are.
      encode: (bytes) => bytes,
      decode(bytes, length = 0) {
        if (length > LIMITS.arrowBufferBytes)
          throw new Error("a compressed buffer claims more than the limit of 2 GiB");
        const decoded = decompress(bytes, length);
        if (decoded.length !== length) throw new Error("a buffer is not as long as it claims");
        return decoded;
      },
    });
  }
}
