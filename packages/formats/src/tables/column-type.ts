import { isDeepStrictEqual } from "node:util";

/** The digits of a second's fraction that a time counts in: 3 for milliseconds, and so on. */
export type Digits = 3 | 6 | 9;

/**
 * The types whose cells are text, in the forms of `typed-text.ts`. A date is then the same cell in
 * Parquet as in CSV, and the rules about features and ids need not know where it came from.
 */
export type TextualType =
  | { kind: "binary" | "uuid" | "date" | "interval" }
  | { kind: "decimal"; precision: number; scale: number }
  | { kind: "time" | "timestamp"; digits: Digits; isUtc: boolean };

export type ScalarType =
  | TextualType
  /** The cell of `json` is its text. */
  | { kind: "text" | "json" | "boolean" }
  /**
   * The cell is a GeoJSON geometry, in the coordinate system that `crs` names or else in WGS 84.
   */
  | { kind: "geometry"; crs?: string }
  | { kind: "integer"; bits: number; isSigned: boolean }
  | { kind: "float"; bits: number };

/** What a column holds, whatever the format. */
export type ColumnType =
  | ScalarType
  | { kind: "list"; element: ColumnType }
  | { kind: "struct"; fields: Map<string, ColumnType> }
  | { kind: "map"; key: ColumnType; value: ColumnType };

/** A column as a file with a schema declares it. */
export interface DeclaredColumn {
  /** The names of the structs around it, and then its own. */
  path: string[];
  /** Missing for the rare types that only their values describe, such as unions. */
  type?: ColumnType;
}

export const TEXT: ScalarType = { kind: "text" };
export const INT64: ScalarType = { kind: "integer", bits: 64, isSigned: true };
export const FLOAT32: ScalarType = { kind: "float", bits: 32 };
export const FLOAT64: ScalarType = { kind: "float", bits: 64 };

type Declarations = Map<string, DeclaredColumn>;

/** For several files read as one: a column keeps its type only if they all agree on it. */
export function sharedDeclarations(all: (Declarations | undefined)[]): Declarations {
  const shared: Declarations = new Map();
  for (const [name, column] of all.flatMap((declared) => [...(declared ?? [])])) {
    const isSame = isDeepStrictEqual(column.type, (shared.get(name) ?? column).type);
    shared.set(name, isSame ? column : { path: column.path });
  }
  return shared;
}

/** A struct has a type only if all of its fields have one. */
export function structType(fields: [string, ColumnType | undefined][]): ColumnType | undefined {
  if (fields.length === 0 || fields.some(([, type]) => !type)) return undefined;
  return { kind: "struct", fields: new Map(fields as [string, ColumnType][]) };
}

export function listType(element: ColumnType | undefined): ColumnType | undefined {
  return element && { kind: "list", element };
}
