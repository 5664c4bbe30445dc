import type { DataType, Field } from "@uwdata/flechette";
import { TimeUnit, Type } from "@uwdata/flechette/src/index.js";
import {
  type ColumnType,
  type Digits,
  INT64,
  listType,
  structType,
  TEXT,
  type TextualType,
} from "../tables/column-type.ts";
import { type Stored, typedText } from "../tables/typed-text.ts";
import { geometryOf } from "./wkb.ts";

const MILLIS_PER_DAY = 86_400_000;

/** A column's type, and how a value from Flechette becomes a cell of that type. */
export interface Conversion {
  type?: ColumnType;
  /** Missing where the value is the cell already. It is never given a null. */
  cellOf?(value: never): unknown;
}

export function convert({ cellOf }: Conversion, value: unknown): unknown {
  return cellOf && value !== null && value !== undefined ? cellOf(value as never) : value;
}

export function conversionOf({ type, metadata }: Pick<Field, "type" | "metadata">): Conversion {
  const extension = metadata?.get("ARROW:extension:name");
  if (extension === "arrow.uuid") return textual({ kind: "uuid" });
  if (extension === "arrow.json") return { type: { kind: "json" } };
  if (extension === "geoarrow.wkb") return { type: { kind: "geometry" }, cellOf: geometryOf };
  return scalarConversion(type) ?? nestedConversion(type);
}

function textual(type: TextualType, stored = (value: never): Stored => value): Conversion {
  return { type, cellOf: (value) => typedText(type, stored(value)) };
}

function scalarConversion(type: DataType): Conversion | undefined {
  switch (type.typeId) {
    case Type.Bool:
      return { type: { kind: "boolean" } };
    case Type.Int:
      return { type: { kind: "integer", bits: type.bitWidth, isSigned: type.signed } };
    // Parquet has no durations, so there they are counts of their unit too.
    case Type.Duration:
      return { type: INT64 };
    case Type.Float:
      return { type: { kind: "float", bits: [16, 32, 64][type.precision] } };
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return { type: TEXT };
    case Type.Binary:
    case Type.LargeBinary:
    case Type.BinaryView:
    case Type.FixedSizeBinary:
      return textual({ kind: "binary" });
    case Type.Decimal: {
      const { precision, scale } = type;
      // A negative scale counts zeros before the point, which Parquet cannot.
      const zeros = Math.max(0, -scale);
      return {
        ...textual({ kind: "decimal", precision, scale }),
        type: { kind: "decimal", precision: precision + zeros, scale: scale + zeros },
      };
    }
    case Type.Date:
      return textual({ kind: "date" }, (millis: number) => Math.floor(millis / MILLIS_PER_DAY));
    case Type.Time:
    case Type.Timestamp: {
      // Parquet has no unit of whole seconds either.
      const factor = type.unit === TimeUnit.SECOND ? 1000n : 1n;
      const digits = Math.max(3, 3 * type.unit) as Digits;
      const kind = type.typeId === Type.Time ? "time" : "timestamp";
      const isUtc = type.typeId === Type.Timestamp && Boolean(type.timezone);
      return textual({ kind, digits, isUtc }, (ticks: number | bigint) => BigInt(ticks) * factor);
    }
    case Type.Interval:
      return { type: TEXT, cellOf: intervalText };
  }
}

/** Arrow's intervals are months; days and milliseconds; or months, days and nanoseconds. */
function intervalText(parts: number | ArrayLike<number>): string {
  if (typeof parts === "number") return `P${parts}M0DT0S`;
  if (parts.length === 2) return `P0M${parts[0]}DT${parts[1] / 1e3}S`;
  return `P${parts[0]}M${parts[1]}DT${parts[2] / 1e9}S`;
}

function nestedConversion(type: DataType): Conversion {
  switch (type.typeId) {
    case Type.Dictionary:
      return conversionOf({ type: type.dictionary, metadata: new Map() });
    case Type.RunEndEncoded:
      return conversionOf(type.children[1]);
    case Type.List:
    case Type.LargeList:
    case Type.ListView:
    case Type.LargeListView:
    case Type.FixedSizeList: {
      const element = conversionOf(type.children[0]);
      return {
        type: listType(element.type),
        cellOf: (list: ArrayLike<unknown>) => Array.from(list, (value) => convert(element, value)),
      };
    }
    case Type.Struct: {
      const fields = type.children.map((field) => [field.name, conversionOf(field)] as const);
      return {
        type: structType(fields.map(([name, field]) => [name, field.type])),
        cellOf: (struct: Record<string, unknown>) =>
          Object.fromEntries(fields.map(([name, field]) => [name, convert(field, struct[name])])),
      };
    }
    case Type.Map: {
      const [key, value] = (type.children[0].type as typeof type).children.map(conversionOf);
      return {
        type: key.type && value.type && { kind: "map", key: key.type, value: value.type },
        cellOf: (entries: unknown[][]) =>
          Object.fromEntries(entries.map(([k, v]) => [convert(key, k), convert(value, v)])),
      };
    }
    default:
      return {};
  }
}
