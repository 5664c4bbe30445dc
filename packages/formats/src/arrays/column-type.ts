import { type ColumnType, type Digits, listType, TEXT } from "../tables/column-type.ts";
import { isTextual, typedText } from "../tables/typed-text.ts";
import type { Dtype } from "./dtype.ts";
import type { RecordField } from "./npy.ts";

/** The digits that hold each of NumPy's units of time, and how many ticks of them one unit is. */
const UNITS: Record<string, [Digits, bigint]> = {
  h: [3, 3_600_000n],
  m: [3, 60_000n],
  s: [3, 1000n],
  ms: [3, 1n],
  us: [6, 1n],
  ns: [9, 1n],
};
const NOT_A_TIME = -(2n ** 63n);

/** The type of an array's values where they are features: booleans and dates are whole numbers. */
export function valueTypeOf({ name, bytes, parts, isText }: Dtype): ColumnType {
  if (isText) return TEXT;
  const bits = Math.min(64, (8 * bytes) / parts);
  if (/^(float|complex)/.test(name)) return { kind: "float", bits };
  return { kind: "integer", bits, isSigned: !/^(uint|bool)/.test(name) };
}

/** The type of a named array's column, and for dates the way from a value to its cell. */
export function fieldTypeOf({ dtype, isScalar }: RecordField): {
  type?: ColumnType;
  cellOf?(value: unknown): unknown;
} {
  if (!isScalar) return { type: listType(valueTypeOf(dtype)) };
  const unit = /^datetime64\[(\w+)\]$/.exec(dtype.name)?.[1] ?? "";
  const [digits, ticks] = UNITS[unit] ?? [undefined, 1n];
  const timeType: ColumnType | undefined = digits && { kind: "timestamp", digits, isUtc: false };
  const type: ColumnType = unit === "D" ? { kind: "date" } : (timeType ?? valueTypeOf(dtype));
  if (!isTextual(type)) return { type };
  return {
    type,
    cellOf: (value) => (value === NOT_A_TIME ? null : typedText(type, (value as bigint) * ticks)),
  };
}
