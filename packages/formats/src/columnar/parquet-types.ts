import type { SchemaElement, SchemaTree } from "hyparquet";
import { isListLike, isMapLike } from "hyparquet/src/schema.js";
import {
  type ColumnType,
  FLOAT32,
  FLOAT64,
  listType,
  type ScalarType,
  structType,
  TEXT,
} from "../tables/column-type.ts";

const DIGITS = { MILLIS: 3, MICROS: 6, NANOS: 9 } as const;

export function parquetType(node: SchemaTree): ColumnType | undefined {
  const type = unrepeatedType(node);
  return node.element.repetition_type === "REPEATED" ? listType(type) : type;
}

function unrepeatedType(node: SchemaTree): ColumnType | undefined {
  const { element, children } = node;
  if (children.length === 0) return scalarType(element);
  if (element.logical_type?.type === "VARIANT") return undefined;
  const inner = children[0].children.map(parquetType);
  // In old files the repeated child is the element itself, not a group around it.
  if (isListLike(node)) return inner.length === 0 ? parquetType(children[0]) : listType(inner[0]);
  if (isMapLike(node))
    return inner[0] && inner[1] && { kind: "map", key: inner[0], value: inner[1] };
  return structType(children.map((child) => [child.element.name, parquetType(child)]));
}

/** A file may have a logical type, the older "converted" type, or both. */
export function scalarType(element: SchemaElement): ScalarType {
  const logical = element.logical_type;
  switch (logical?.type) {
    case "DECIMAL":
      return { kind: "decimal", precision: logical.precision, scale: logical.scale };
    case "INTEGER":
      return { kind: "integer", bits: logical.bitWidth, isSigned: logical.isSigned };
    case "GEOMETRY":
    case "GEOGRAPHY":
      return { kind: "geometry", crs: logical.crs };
    case "TIME":
    case "TIMESTAMP": {
      const kind = logical.type === "TIME" ? "time" : "timestamp";
      return { kind, digits: DIGITS[logical.unit], isUtc: logical.isAdjustedToUTC };
    }
    default:
      return namedType(logical?.type, element) ?? convertedType(element) ?? physicalType(element);
  }
}

function namedType(name: string | undefined, element: SchemaElement): ScalarType | undefined {
  switch (name) {
    case "STRING":
    case "UTF8":
    case "ENUM":
      return TEXT;
    case "JSON":
      return { kind: "json" };
    case "DATE":
      return { kind: "date" };
    case "UUID":
      return { kind: "uuid" };
    case "INTERVAL":
      return { kind: "interval" };
    case "FLOAT16":
      return { kind: "float", bits: 16 };
    case "DECIMAL":
      return { kind: "decimal", precision: element.precision ?? 38, scale: element.scale ?? 0 };
  }
}

function convertedType(element: SchemaElement): ScalarType | undefined {
  const [name, size] = element.converted_type?.split("_") ?? [];
  if (name === "INT" || name === "UINT")
    return { kind: "integer", bits: Number(size), isSigned: name === "INT" };
  if (name !== "TIME" && name !== "TIMESTAMP") return namedType(name, element);
  const digits = DIGITS[size as keyof typeof DIGITS];
  return { kind: name === "TIME" ? "time" : "timestamp", digits, isUtc: true };
}

function physicalType({ type }: SchemaElement): ScalarType {
  switch (type) {
    case "BOOLEAN":
      return { kind: "boolean" };
    case "INT32":
    case "INT64":
      return { kind: "integer", bits: type === "INT32" ? 32 : 64, isSigned: true };
    // In 64 bits, nanoseconds would end in 2262, and Spark's tables often hold the year 9999.
    case "INT96":
      return { kind: "timestamp", digits: 6, isUtc: false };
    case "FLOAT":
      return FLOAT32;
    case "DOUBLE":
      return FLOAT64;
    default:
      return { kind: "binary" };
  }
}
