import { sum } from "@greedi/core";
import type { JobSpec, StoredCells, StoredParts } from "../spec.ts";
import type { DivideWork, SetName } from "../tasks/cells.ts";
import { type Plan, round, single } from "./rounds.ts";

/** Blocks come out uneven. One of up to this many times the rows wanted is still one task. */
export const BLOCK_OVERSIZE = 2;

/** Consecutive items, in groups of at most this size in all. An empty item is left out. */
export function groupsUpTo<T>(most: number, items: T[], sizeOf: (item: T) => number): T[][] {
  const groups: T[][] = [];
  let room = 0;
  for (const item of items.filter((each) => sizeOf(each) > 0)) {
    if (sizeOf(item) > room) {
      groups.push([]);
      room = most;
    }
    groups[groups.length - 1].push(item);
    room -= sizeOf(item);
  }
  return groups;
}

type Block = DivideWork & { rows: number };

function* dealIntoBlocks(stored: StoredParts, set: SetName, blockRows: number): Plan<Block[]> {
  const { sizes } = stored;
  const rows = sum(sizes);
  const blocks = Math.round(rows / blockRows);
  if (blocks <= 1) return [{ set, rows }];
  const most = BLOCK_OVERSIZE * blockRows;
  const { blob: centers } = yield* single("place", "placeBlocks", { set, blocks });
  const groups = groupsUpTo(blockRows, [...sizes.keys()], (part) => sizes[part]);
  const works = groups.map((parts) => ({ set, parts, centers }));
  const dealt = yield* round("deal", "mapper", "deal", works);
  // Equal rows can make a block of any size, and then it is cut into several that overlap.
  return dealt[0].summary.flatMap((_, block) =>
    groupsUpTo(most, dealt, ({ summary }) => summary[block]).map((tasks) => ({
      set,
      pieces: tasks.map(({ blob }) => `${blob}.${block}`),
      rows: sum(tasks.map(({ summary }) => summary[block])),
    })),
  );
}

function* sortIntoCells(spec: JobSpec, set: SetName, blockRows: number): Plan<StoredCells> {
  const blocks = yield* dealIntoBlocks(spec[set] as StoredParts, set, blockRows);
  // With the largest first, workers finish at about the same time.
  blocks.sort((a, b) => b.rows - a.rows);
  const divided = yield* round("divide", "mapper", "divideBlock", blocks);
  return { blocks: divided.map(({ blob }) => blob), sizes: blocks.map(({ rows }) => rows) };
}

/** The candidates and the represented rows in cells. Most jobs have one set for both. */
export function* sortBoth(
  spec: JobSpec,
  blockRows: number,
): Plan<{ candidates: StoredCells; demand: StoredCells }> {
  const candidates = yield* sortIntoCells(spec, "input", blockRows);
  const demand = spec.represent ? yield* sortIntoCells(spec, "represent", blockRows) : candidates;
  return { candidates, demand };
}
