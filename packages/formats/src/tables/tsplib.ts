// A TSPLIB file has lines of `KEY: value`, and then sections of numbers, each under its name. The
// nodes are given by their coordinates, or by a matrix of distances of which half may be left out.
import type { ReadContext } from "../base/context.ts";
import { counted, figure, quoted, refusal } from "../base/messages.ts";
import type { InputFile } from "../io/file.ts";
import { lineBlocks } from "../text/lines.ts";
import { blockCursor, rowPlace, type Table } from "./table.ts";

interface NumberLine {
  place: string;
  numbers: number[];
}

interface Instance {
  name: string;
  keys: Map<string, string>;
  sections: Map<string, NumberLine[]>;
}

interface Nodes {
  /** The names of the features, which follow the node's number in each row. */
  features: string[];
  rows: unknown[][];
  place(row: number): string;
}

/** Which pairs a layout lists, row by row. Half a matrix by columns is the other half by rows. */
const LAYOUTS: Record<string, (row: number, column: number) => boolean> = {
  FULL_MATRIX: () => true,
  UPPER_ROW: (row, column) => column > row,
  LOWER_ROW: (row, column) => column < row,
  UPPER_DIAG_ROW: (row, column) => column >= row,
  LOWER_DIAG_ROW: (row, column) => column <= row,
  UPPER_COL: (row, column) => column < row,
  LOWER_COL: (row, column) => column > row,
  UPPER_DIAG_COL: (row, column) => column <= row,
  LOWER_DIAG_COL: (row, column) => column >= row,
};

export async function tsplibTable(file: InputFile, context: ReadContext): Promise<Table> {
  const instance = await instanceIn(file, context);
  const hasMatrix = instance.sections.has("EDGE_WEIGHT_SECTION");
  const { features, rows, place } = hasMatrix ? matrixNodes(instance) : coordinateNodes(instance);
  if (hasMatrix && context.metric !== "distances")
    context.warn(`${file.name}: its rows are distances, not points; pass --metric distances`);
  const demands = new Map(
    instance.sections.get("DEMAND_SECTION")?.map(({ numbers }) => [numbers[0], numbers[1]]),
  );
  if (demands.size > 0) for (const row of rows) row.push(demands.get(row[0] as number));
  return {
    name: file.name,
    description: "TSPLIB",
    names: ["node", ...features, ...(demands.size > 0 ? ["demand"] : [])],
    named: true,
    defaults: { columns: features, idColumn: "node" },
    async *cursors() {
      yield blockCursor(rows.length, (row, column) => rows[row][column], place);
    },
  };
}

async function instanceIn(file: InputFile, context: ReadContext): Promise<Instance> {
  const instance: Instance = { name: file.name, keys: new Map(), sections: new Map() };
  let section: NumberLine[] | undefined;
  for await (const block of lineBlocks(file, context)) {
    for (const { number, text } of block) {
      const place = `${file.name}, line ${number}`;
      const [, word, value] = /^\s*([a-z]\w*)\s*(?::(.*))?$/i.exec(text) ?? [];
      const key = word?.toUpperCase();
      if (key === "EOF") return instance;
      if (key?.endsWith("_SECTION")) {
        section = [];
        instance.sections.set(key, section);
      } else if (value !== undefined) {
        instance.keys.set(key, value.trim().toUpperCase());
      } else if (section) {
        section.push({ place, numbers: numbersIn(text, place) });
      }
    }
  }
  return instance;
}

function numbersIn(text: string, place: string): number[] {
  const words = text.trim().split(/\s+/);
  const stray = words.find((word) => !Number.isFinite(Number(word)));
  if (stray !== undefined) throw refusal(place, `${quoted(stray)} is not a number`);
  return words.map(Number);
}

function coordinateNodes({ name, keys, sections }: Instance): Nodes {
  const lines = sections.get("NODE_COORD_SECTION");
  if (!lines) throw refusal(name, "it has no NODE_COORD_SECTION and no EDGE_WEIGHT_SECTION");
  const dimension = keys.get("DIMENSION") ?? lines.length;
  if (Number(dimension) !== lines.length) {
    const claimed = quoted(String(dimension));
    throw refusal(name, `its DIMENSION is ${claimed}, but it has ${counted(lines.length, "node")}`);
  }
  const kind = keys.get("EDGE_WEIGHT_TYPE") ?? "";
  const isSolid = kind === "" ? lines[0]?.numbers.length === 4 : kind.endsWith("3D");
  const axes = isSolid ? ["x", "y", "z"] : ["x", "y"];
  const features = kind === "GEO" || kind === "GEOM" ? ["latitude", "longitude"] : axes;
  const rows = lines.map(({ place, numbers: [node, ...coordinates] }) => {
    if (coordinates.length !== features.length)
      throw refusal(place, `expected a node's number and ${features.length} coordinates`);
    return [node, ...(kind === "GEO" ? coordinates.map(degreesOf) : coordinates)];
  });
  return { features, rows, place: (row) => lines[row].place };
}

/** Under GEO, 38.24 is 38 degrees and 24 minutes. */
function degreesOf(coordinate: number): number {
  const degrees = Math.trunc(coordinate);
  return degrees + ((coordinate - degrees) * 100) / 60;
}

function matrixNodes({ name, keys, sections }: Instance): Nodes {
  const layout = keys.get("EDGE_WEIGHT_FORMAT") ?? "";
  if (!Object.hasOwn(LAYOUTS, layout))
    throw refusal(name, `its EDGE_WEIGHT_FORMAT, ${quoted(layout)}, is not a layout of a matrix`);
  const count = Number(keys.get("DIMENSION"));
  if (!Number.isInteger(count) || count < 1)
    throw refusal(name, "a matrix needs a DIMENSION, which is a whole number");
  const listed = sections.get("EDGE_WEIGHT_SECTION")?.flatMap(({ numbers }) => numbers) ?? [];
  const isFull = layout === "FULL_MATRIX";
  const half = (count * (layout.includes("DIAG") ? count + 1 : count - 1)) / 2;
  const expected = isFull ? count * count : half;
  if (listed.length !== expected) {
    const needs = `${layout} needs ${figure(expected)} for ${counted(count, "node")}`;
    throw refusal(name, `it has ${counted(listed.length, "distance")}, but ${needs}`);
  }
  const matrix = Array.from({ length: count }, () => new Float64Array(count));
  for (let row = 0, next = 0; row < count; row++) {
    for (let column = 0; column < count; column++) {
      if (!LAYOUTS[layout](row, column)) continue;
      // Asymmetric instances put a huge number on the diagonal, to forbid a tour to stay put.
      matrix[row][column] = row === column ? 0 : listed[next];
      if (!isFull) matrix[column][row] = matrix[row][column];
      next++;
    }
  }
  return {
    features: ["distances"],
    rows: matrix.map((distances, row) => [row + 1, distances]),
    place: (row) => rowPlace(name, row),
  };
}
