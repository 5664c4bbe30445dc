// Sorts stored elements into cells, in three rounds. One task finds the centres of large blocks on
// a sample. Mappers deal their elements to the nearest block. Then one task for each block divides
// it into cells, and stores those in pages that later tasks read as they need them.
import {
  CELL_ROWS,
  type CellMap,
  divide,
  type Elements,
  mapOf,
  membersOf,
  narrowed,
  nearestCenters,
  positions,
  Queries,
  rowsBytes,
  spaceOf,
  sum,
  take,
  union,
} from "@greedi/core";
import type { StoredParts } from "../spec.ts";
import type { Workspace } from "./workspace.ts";

const SAMPLE_ROWS_PER_BLOCK = 192;
/** Reading every part would cost more than a sample is worth. */
const FEWEST_SAMPLED_PARTS = 2;
/** A page holds whole cells, and at least this many bytes if its block has them. */
const PAGE_BYTES = 2 ** 18;

/** Which of a job's sets of rows. */
export type SetName = "input" | "represent";

/** What a block's task stores under its own name. */
export interface BlockMap extends CellMap {
  /** The number of cells in each page. */
  pages: number[];
}

export function pageSuffix(page: number): string {
  return `.page-${page}`;
}

function storedSet(workspace: Workspace, set: SetName): StoredParts {
  return workspace.spec[set] as StoredParts;
}

/** Elements in cells have one more attribute, the last: the number of the part they came from. */
export function markedPart(workspace: Workspace, set: SetName, part: number): Elements {
  const elements = workspace.part(storedSet(workspace, set), part);
  const marks = new Float64Array(elements.rows.count).fill(part);
  return { ...elements, attributes: [...elements.attributes, marks] };
}

/** Stores the blocks' centres. */
export function placeBlocks(workspace: Workspace, work: { set: SetName; blocks: number }): null {
  const stored = storedSet(workspace, work.set);
  const { sizes } = stored;
  const wanted = SAMPLE_ROWS_PER_BLOCK * work.blocks;
  const step = Math.max(
    1,
    Math.floor(Math.min(sizes.length / FEWEST_SAMPLED_PARTS, sum(sizes) / wanted)),
  );
  const parts = Array.from(sizes.keys())
    .filter((part) => sizes[part] > 0)
    .filter((_, place) => place % step === 0);
  const rate = wanted / sum(parts.map((part) => sizes[part]));
  const samples = parts.map((part) => {
    const drawn = positions(sizes[part]).filter((row) => row === 0 || workspace.random() < rate);
    return take(workspace.part(stored, part), drawn);
  });
  const rows = narrowed(union(samples).rows);
  const space = spaceOf(workspace.context());
  workspace.write(mapOf(divide(space, rows, rows.count / work.blocks, workspace.random)).centers);
  return null;
}

export interface DealWork {
  set: SetName;
  parts: number[];
  /** The blob of the blocks' centres. */
  centers: string;
}

/** Stores a piece for each block that gets any rows, and returns how many each gets. */
export function deal(workspace: Workspace, { set, parts, centers }: DealWork): number[] {
  const space = spaceOf(workspace.context());
  const points = workspace.read<Float64Array>(centers);
  const blocks = points.length / space.width;
  const elements = union(parts.map((part) => markedPart(workspace, set, part)));
  const owners = nearestCenters(new Queries(space, narrowed(elements.rows)), points);
  return membersOf(owners, blocks).map((members, block) => {
    if (members.length > 0) workspace.write(take(elements, members), `.${block}`);
    return members.length;
  });
}

/** A block is some pieces that were dealt, or else the whole of a small set. */
export type DivideWork = { set: SetName; pieces?: string[] };

export function divideBlock(workspace: Workspace, { set, pieces }: DivideWork): null {
  const joined = union(
    pieces
      ? workspace.readAll<Elements>(pieces)
      : storedSet(workspace, set).sizes.map((_, part) => markedPart(workspace, set, part)),
  );
  // The screen rounds bytes in another way than floats, so their type must not depend on the file.
  const elements = { ...joined, rows: narrowed(joined.rows) };
  const cells = divide(spaceOf(workspace.context()), elements.rows, CELL_ROWS, workspace.random);
  const pages: number[] = [];
  let page: Elements[] = [];
  for (const cell of cells) {
    page.push(take(elements, cell.members));
    if (cell !== cells.at(-1) && sum(page.map(({ rows }) => rowsBytes(rows))) < PAGE_BYTES)
      continue;
    workspace.write(page, pageSuffix(pages.length));
    pages.push(page.length);
    page = [];
  }
  workspace.write({ ...mapOf(cells), pages } satisfies BlockMap);
  return null;
}
