import { folded } from "../text/folded.ts";
import { PROBABLY_POINT } from "../text/numbers.ts";
import { withColumns } from "./derived.ts";
import type { Cursor, Table } from "./table.ts";
import { numberOf } from "./values.ts";

/** The names of WGS 84 and of the other common coordinate systems in degrees. */
const IN_DEGREES = /^(?!.*Projected).*(CRS:?84|\b(4326|4269|4258|4283|4979|7844)\b)/is;

interface Geometry {
  type: string;
  coordinates?: unknown;
  geometries?: Geometry[];
}

/** A position is a list of numbers, and every other geometry is lists of positions. */
function positionsIn(part: unknown): number[][] {
  if (!Array.isArray(part)) return [];
  if (Array.isArray(part[0])) return part.flatMap(positionsIn);
  // Some exports put the numbers in quotes.
  return part.length > 0 ? [part.map((value) => numberOf(value, PROBABLY_POINT))] : [];
}

function positionsOf(geometry: Geometry | null | undefined): number[][] {
  return Array.isArray(geometry?.geometries)
    ? geometry.geometries.flatMap(positionsOf)
    : positionsIn(geometry?.coordinates);
}

/** A point's x and y. For any other shape, the middle of its bounding box. */
function centreOf(geometry: Geometry, isLongitude: boolean): number[] {
  const positions = positionsOf(geometry);
  if (positions.length <= 1) return positions[0] ?? [];
  const [xs, ys] = [0, 1].map((axis) => positions.map((position) => position[axis]));
  const [west, east] = rangeOf(xs);
  const [south, north] = rangeOf(ys);
  const y = (south + north) / 2;
  // A shape across the 180th meridian is narrower when longitudes count from 0 to 360.
  const [from, to] = rangeOf(xs.map((x) => (x < 0 ? x + 360 : x)));
  if (!isLongitude || east - west <= 180 || to - from > 180) return [(west + east) / 2, y];
  const x = (from + to) / 2;
  return [x > 180 ? x - 360 : x, y];
}

function rangeOf(values: number[]): [number, number] {
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

export function isProjected({ crs }: { crs?: string }): boolean {
  return crs !== undefined && !IN_DEGREES.test(crs);
}

/**
 * Adds each geometry's latitude and longitude as the last two columns, and makes them the default
 * features. A geometry has them the other way round. If it is projected, they are x and y.
 * A table without geometries stays as it is.
 */
export function withCoordinates(table: Table, notice: (message: string) => void): Table {
  const types = table.names.map((name) => table.declared?.get(name)?.type);
  const geometry = types.findIndex((type) => type?.kind === "geometry");
  const type = types[geometry];
  if (type?.kind !== "geometry") return table;
  const inDegrees = !isProjected(type);
  const plain = inDegrees ? ["latitude", "longitude"] : ["x", "y"];
  const axes = inDegrees ? [1, 0] : [0, 1];
  const isTaken = table.names.some((name) => plain.includes(folded(name)));
  const added = plain.map((name) => (isTaken ? `${table.names[geometry]}.${name}` : name));
  const coordinate = (row: Cursor, axis: number): number | undefined => {
    const shape = row.value(geometry) as Geometry;
    if (shape?.type && shape.type !== "Point")
      notice(`${table.name}: a line or an area stands at the middle of its bounding box`);
    return centreOf(shape, inDegrees)[axis];
  };
  const columns = added.map((name, i) => ({
    name,
    source: geometry,
    value: (row: Cursor) => coordinate(row, axes[i]),
  }));
  return { ...withColumns(table, columns), defaults: { ...table.defaults, columns: added } };
}
