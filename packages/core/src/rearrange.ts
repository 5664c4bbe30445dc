// Copies of rows in another order, for work that has no use for their indices.
import { type Elements, joinRuns, positions } from "./elements.ts";
import type { Rows } from "./rows.ts";

type NumberArray = Float64Array | Int32Array | Uint32Array;

function asElements(rows: Rows): Elements {
  return { index: positions(rows.count), rows, attributes: [] };
}

/** The rows at these positions, in this order. */
export function takeRows(rows: Rows, order: ArrayLike<number>): Rows {
  const source = asElements(rows);
  const runs = Array.from(order, (start) => ({ source, start, end: start + 1 }));
  return joinRuns([source], runs).rows;
}

/** All these rows, one part after the other. */
export function joinRows(parts: Rows[]): Rows {
  const sources = parts.map(asElements);
  const runs = sources.map((source) => ({ source, start: 0, end: source.rows.count }));
  return joinRuns(sources, runs).rows;
}

export function concatenated<T extends NumberArray>(
  type: new (length: number) => T,
  parts: T[],
): T {
  const all = new type(parts.reduce((total, { length }) => total + length, 0));
  let start = 0;
  for (const part of parts) {
    all.set(part, start);
    start += part.length;
  }
  return all;
}

/** Elements whose rows have no columns. */
export function withoutValues({ index, attributes }: Omit<Elements, "rows">): Elements {
  const rows: Rows = { kind: "dense", count: index.length, width: 0, values: new Uint8Array() };
  return { index, rows, attributes };
}
