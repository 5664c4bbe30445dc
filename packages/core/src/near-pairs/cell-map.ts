// Cells are groups of rows that lie close together. A search compares a row with the centres of the
// cells first, and then only with the rows of the few cells that could matter.
import type { Elements } from "../elements.ts";
import { concatenated } from "../rearrange.ts";

/** Covers the rounding in the distances that the triangle inequality is applied to. */
export const TRIANGLE_MARGIN: number = 1 + 1e-9;

/** Where some cells are. It is all that a search needs to tell which of them to open. */
export interface CellMap {
  /** One point after the other. */
  centers: Float64Array;
  /** No row of a cell is further from its centre than this Euclidean distance. */
  radii: Float64Array;
  sizes: Uint32Array;
  /** Where picks serve only their own group, no cell mixes groups. Otherwise all are 0. */
  groups: Float64Array;
}

/** Elements in cells, which are loaded one at a time, and only if they are needed. */
export interface CellSource {
  map: CellMap;
  /** The members are valid only while `use` runs. */
  withCell(cell: number, use: (members: Elements) => void): void;
}

export interface Cell {
  /** The positions of its rows, ascending. */
  members: Uint32Array;
  center: Float64Array;
  radius: number;
  group?: number;
}

export function centerOf({ centers, sizes }: CellMap, cell: number): Float64Array {
  const width = centers.length / sizes.length;
  return centers.subarray(cell * width, (cell + 1) * width);
}

export function mapOf(cells: Cell[]): CellMap {
  return {
    centers: concatenated(
      Float64Array,
      cells.map(({ center }) => center),
    ),
    radii: Float64Array.from(cells, ({ radius }) => radius),
    sizes: Uint32Array.from(cells, ({ members }) => members.length),
    groups: Float64Array.from(cells, ({ group = 0 }) => group),
  };
}

export function joinMaps(maps: CellMap[]): CellMap {
  const joined = (field: "centers" | "radii" | "groups"): Float64Array =>
    concatenated(
      Float64Array,
      maps.map((map) => map[field]),
    );
  return {
    centers: joined("centers"),
    radii: joined("radii"),
    sizes: concatenated(
      Uint32Array,
      maps.map(({ sizes }) => sizes),
    ),
    groups: joined("groups"),
  };
}

/** Some of the cells, numbered anew in this order. */
export function someCells(source: CellSource, cells: number[]): CellSource {
  const { map } = source;
  if (cells.length === map.sizes.length) return source;
  return {
    map: {
      centers: concatenated(
        Float64Array,
        cells.map((cell) => centerOf(map, cell)),
      ),
      radii: Float64Array.from(cells, (cell) => map.radii[cell]),
      sizes: Uint32Array.from(cells, (cell) => map.sizes[cell]),
      groups: Float64Array.from(cells, (cell) => map.groups[cell]),
    },
    withCell: (cell, use) => source.withCell(cells[cell], use),
  };
}
