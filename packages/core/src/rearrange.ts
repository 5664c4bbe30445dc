// Ways to put rows and positions into another order.
import type { Arena } from "@greedi/kernels";
import { type Allocator, allocate, type Elements, joinRuns, positions } from "./elements.ts";
import { type DenseValues, denseTypeOf, type Rows } from "./rows.ts";

type NumberArray = Float64Array | Int32Array | Uint32Array;

function asElements(rows: Rows): Elements {
  return { index: positions(rows.count), rows, attributes: [] };
}

/** Puts dense rows into the arena, where the kernels work on them without another copy. */
function inArena(arena?: Arena): Allocator | undefined {
  return (
    arena &&
    (({ rows }) => {
      if (rows.kind === "sparse")
        return allocate([asElements(rows)], rows.count, rows.items.length);
      const values = arena.array<DenseValues>(denseTypeOf([rows]), rows.values.length);
      return asElements({ ...rows, values });
    })
  );
}

/** The rows at these positions, in this order. With an arena, they last as long as its scope. */
export function takeRows(rows: Rows, order: ArrayLike<number>, arena?: Arena): Rows {
  const source = asElements(rows);
  const runs = Array.from(order, (start) => ({ source, start, end: start + 1 }));
  return joinRuns([source], runs, inArena(arena)).rows;
}

/** All these rows, one part after the other. The same holds for the arena. */
export function joinRows(parts: Rows[], arena?: Arena): Rows {
  if (parts.length === 1) return parts[0];
  const sources = parts.map(asElements);
  const runs = sources.map((source) => ({ source, start: 0, end: source.rows.count }));
  return joinRuns(sources, runs, inArena(arena)).rows;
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

/** The positions of each owner's rows, ascending. */
export function membersOf(owners: ArrayLike<number>, count: number): Uint32Array[] {
  const sizes = new Uint32Array(count);
  for (let row = 0; row < owners.length; row++) sizes[owners[row]]++;
  const members = Array.from(sizes, (size) => new Uint32Array(size));
  for (let row = owners.length - 1; row >= 0; row--) {
    members[owners[row]][--sizes[owners[row]]] = row;
  }
  return members;
}

/** The same for owners that are any numbers, in order of first appearance. */
export function groupPositions(groups: ArrayLike<number>): Map<number, number[]> {
  const members = new Map<number, number[]>();
  for (let position = 0; position < groups.length; position++) {
    const others = members.get(groups[position]);
    if (others) others.push(position);
    else members.set(groups[position], [position]);
  }
  return members;
}
