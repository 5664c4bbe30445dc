import type { SchemaElement } from "hyparquet-writer";
import { geojsonToWkb } from "hyparquet-writer/src/wkb.js";
import type { ColumnType, ScalarType, TextualType } from "../tables/column-type.ts";
import { isTextual, storedValue } from "../tables/typed-text.ts";
import { cellText } from "./cell-text.ts";

const UNITS = { 3: "MILLIS", 6: "MICROS", 9: "NANOS" } as const;
const [INT32_DIGITS, INT64_DIGITS] = [9, 18];

type Annotation = Omit<SchemaElement, "name">;

/** Parquet lists a schema's tree flat, each group before its children. */
export function schemaOf(name: string, type: ColumnType): SchemaElement[] {
  const optional = { name, repetition_type: "OPTIONAL" } as const;
  switch (type.kind) {
    case "list":
      return [
        { ...optional, num_children: 1, converted_type: "LIST", logical_type: { type: "LIST" } },
        { name: "list", repetition_type: "REPEATED", num_children: 1 },
        ...schemaOf("element", type.element),
      ];
    case "map": {
      const [key, ...inKey] = schemaOf("key", type.key);
      return [
        { ...optional, num_children: 1, converted_type: "MAP", logical_type: { type: "MAP" } },
        { name: "key_value", repetition_type: "REPEATED", num_children: 2 },
        { ...key, repetition_type: "REQUIRED" },
        ...inKey,
        ...schemaOf("value", type.value),
      ];
    }
    case "struct":
      return [
        { ...optional, num_children: type.fields.size },
        ...[...type.fields].flatMap((field) => schemaOf(...field)),
      ];
    default:
      return [{ ...optional, ...annotationOf(type) }];
  }
}

function annotationOf(type: ScalarType): Annotation {
  switch (type.kind) {
    case "boolean":
      return { type: "BOOLEAN" };
    // hyparquet-writer stores an integer's logical type in a way that other readers refuse.
    case "integer":
      return {
        type: type.bits > 32 ? "INT64" : "INT32",
        converted_type:
          `${type.isSigned ? "" : "U"}INT_${type.bits}` as Annotation["converted_type"],
      };
    case "float":
      return type.bits === 16
        ? { ...fixedBytes(2), logical_type: { type: "FLOAT16" } }
        : { type: type.bits === 32 ? "FLOAT" : "DOUBLE" };
    case "text":
      return { type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } };
    case "json":
      return { type: "BYTE_ARRAY", converted_type: "JSON", logical_type: { type: "JSON" } };
    // The file's GeoParquet metadata says which bytes are geometries.
    case "geometry":
    case "binary":
      return { type: "BYTE_ARRAY" };
    case "uuid":
      return { ...fixedBytes(16), logical_type: { type: "UUID" } };
    case "interval":
      return { ...fixedBytes(12), converted_type: "INTERVAL" };
    case "date":
      return { type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } };
    case "decimal": {
      const { precision, scale } = type;
      const logical_type = { type: "DECIMAL", precision, scale } as const;
      return {
        ...decimalStorage(precision),
        converted_type: "DECIMAL",
        precision,
        scale,
        logical_type,
      };
    }
    case "time":
    case "timestamp":
      return {
        type: isInt32(type) ? "INT32" : "INT64",
        logical_type: {
          type: type.kind === "time" ? "TIME" : "TIMESTAMP",
          unit: UNITS[type.digits],
          isAdjustedToUTC: type.isUtc,
        },
      };
  }
}

function fixedBytes(length: number): Annotation {
  return { type: "FIXED_LEN_BYTE_ARRAY", type_length: length };
}

function decimalStorage(precision: number): Annotation {
  if (precision <= INT64_DIGITS) return { type: precision <= INT32_DIGITS ? "INT32" : "INT64" };
  const bitsWithSign = precision * Math.log2(10) + 1;
  return fixedBytes(Math.ceil(bitsWithSign / 8));
}

function isInt32(type: TextualType): boolean {
  return type.kind === "date" || (type.kind === "time" && type.digits === 3);
}

/** A cell as hyparquet-writer takes it under that schema. */
export function parquetValue(cell: unknown, type: ColumnType): unknown {
  if (cell === null || cell === undefined) return null;
  if (isTextual(type)) {
    const stored = storedValue(type, cell as string);
    return isInt32(type) ? Number(stored) : stored;
  }
  switch (type.kind) {
    case "list":
      return Array.from(cell as unknown[], (element) => parquetValue(element, type.element));
    case "map":
      return Object.entries(cell).map(([key, value]) => ({
        key: parquetValue(key, type.key),
        value: parquetValue(value, type.value),
      }));
    case "struct": {
      const fields = cell as Record<string, unknown>;
      return Object.fromEntries(
        [...type.fields].map(([name, field]) => [name, parquetValue(fields[name], field)]),
      );
    }
    // A map's keys come as text, whatever their type.
    case "boolean":
      return String(cell) === "true";
    case "integer":
      return type.bits > 32 ? BigInt(cell as number) : Number(cell);
    case "float":
      return Number(cell);
    case "geometry":
      return typeof cell === "string"
        ? Buffer.from(cell, "base64")
        : geojsonToWkb(cell as Parameters<typeof geojsonToWkb>[0]);
    default:
      return cellText(cell);
  }
}
