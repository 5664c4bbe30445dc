// Sorts stored elements into cells, in three rounds. One task finds the centres of large blocks on
// a sample. Mappers send their elements to the nearest block. Then one task for each block divides
// it into cells, and stores those in pages that later tasks read as they need them.
import {
  CELL_ROWS,
  type CellMap,
  divide,
  divideByGroup,
  type Elements,
  mapOf,
  membersOf,
  narrowed,
  nearestCenters,
  positions,
  Queries,
  spaceOf,
  sum,
  take,
  union,
} from "@greedi/core";
import { sizeOf } from "../blobs.ts";
import type { StoredParts } from "../spec.ts";
import type { Workspace } from "./workspace.ts";

const SAMPLE_ROWS_PER_BLOCK = 192;
/** A page holds whole cells, and at least this many bytes if its block has them. */
const PAGE_BYTES = 2 ** 18;

/** Which of a job's sets of rows. */
export type SetName = "input" | "represent";

/** Some parts of one of those. */
export interface SomeParts {
  set: SetName;
  parts: number[];
}

/** What a block's task stores under its own name. */
export interface BlockMap extends CellMap {
  /** The number of cells in each page. */
  pages: number[];
}

export function pageSuffix(page: number): string {
  return `.page-${page}`;
}

/**
 * Stored elements with their rows. The screen rounds bytes in another way than floats, so the rows
 * get the type that their own values call for, whatever they were stored with.
 */
export function loadRows(workspace: Workspace, set: SetName, stored: Elements): Elements {
  const elements = workspace.withRows(workspace.spec[set] as StoredParts, stored);
  return { ...elements, rows: narrowed(elements.rows) };
}

/**
 * The parts as they are stored, which is without their rows if those were left in their files.
 * Elements in cells have one more attribute, the last: the number of the part that they came from.
 */
export function markedParts(workspace: Workspace, { set, parts }: SomeParts): Elements {
  return union(
    parts.map((part) => {
      const stored = workspace.storedPart(workspace.spec[set] as StoredParts, part);
      const marks = new Float64Array(stored.index.length).fill(part);
      return { ...stored, attributes: [...stored.attributes, marks] };
    }),
  );
}

/** Stores the blocks' centres. */
export function placeBlocks(workspace: Workspace, work: SomeParts & { blocks: number }): null {
  const stored = workspace.spec[work.set] as StoredParts;
  const wanted = SAMPLE_ROWS_PER_BLOCK * work.blocks;
  const rate = wanted / sum(work.parts.map((part) => stored.sizes[part]));
  const samples = work.parts.map((part) => {
    const rows = positions(stored.sizes[part]);
    const drawn = rows.filter((row) => row === 0 || workspace.random() < rate);
    return take(workspace.storedPart(stored, part), drawn);
  });
  const { rows } = loadRows(workspace, work.set, union(samples));
  const space = spaceOf(workspace.context());
  workspace.write(mapOf(divide(space, rows, rows.count / work.blocks, workspace.random)).centers);
  return null;
}

/**
 * Stores a piece for each block that gets any rows, and returns how many each gets. `centers` is
 * the blob of the blocks' centres.
 */
export function assignToBlocks(
  workspace: Workspace,
  work: SomeParts & { centers: string },
): number[] {
  const space = spaceOf(workspace.context());
  const centers = workspace.read<Float64Array>(work.centers);
  const stored = markedParts(workspace, work);
  const queries = new Queries(space, loadRows(workspace, work.set, stored).rows);
  const byBlock = membersOf(nearestCenters(queries, centers), centers.length / space.width);
  return byBlock.map((members, block) => {
    if (members.length > 0) workspace.write(take(stored, members), `.${block}`);
    return members.length;
  });
}

/** A search by radius finds all pairs, and can drop those of two groups afterwards. */
function groupsToKeepApart(
  { spec }: Workspace,
  set: SetName,
  { attributes }: Elements,
): Float64Array | undefined {
  const { within } = spec.settings;
  if (!within || spec.nearPairs?.listsSets) return undefined;
  return attributes[set === "input" ? within.attribute : within.ofRows];
}

/** A block is some pieces that mappers sent, or else all the parts of a small set. */
export type DivideWork = { set: SetName; pieces: string[] } | SomeParts;

export function divideBlock(workspace: Workspace, work: DivideWork): null {
  const stored =
    "pieces" in work
      ? union(workspace.readAll<Elements>(work.pieces))
      : markedParts(workspace, work);
  const { rows } = loadRows(workspace, work.set, stored);
  const space = spaceOf(workspace.context());
  const groups = groupsToKeepApart(workspace, work.set, stored);
  const cells = groups
    ? divideByGroup(space, rows, groups, workspace.random)
    : divide(space, rows, CELL_ROWS, workspace.random);
  const pages: number[] = [];
  let page: Elements[] = [];
  for (const cell of cells) {
    page.push(take(stored, cell.members));
    if (cell !== cells.at(-1) && sizeOf(page) < PAGE_BYTES) continue;
    workspace.write(page, pageSuffix(pages.length));
    pages.push(page.length);
    page = [];
  }
  workspace.write({ ...mapOf(cells), pages } satisfies BlockMap);
  return null;
}
