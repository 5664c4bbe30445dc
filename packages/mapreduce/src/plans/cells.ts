import { sum } from "@greedi/core";
import type { CellLayout, JobSpec, NearPairs, StoredCells, StoredParts } from "../spec.ts";
import type { DivideWork, SetName } from "../tasks/cells.ts";
import { type Plan, round, single } from "./rounds.ts";

/** Blocks come out uneven. One of up to this many times the rows wanted is still one task. */
export const BLOCK_OVERSIZE = 2;
/** The blocks are placed by rows from no more parts than this, since one task reads them all. */
const MOST_SAMPLED_PARTS = 8;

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

function* assignToBlocks(sizes: number[], set: SetName, blockRows: number): Plan<Block[]> {
  const rows = sum(sizes);
  const filled = [...sizes.keys()].filter((part) => sizes[part] > 0);
  const blocks = Math.round(rows / blockRows);
  if (blocks <= 1) return [{ set, parts: filled, rows }];
  const most = BLOCK_OVERSIZE * blockRows;
  const step = Math.ceil(filled.length / MOST_SAMPLED_PARTS);
  const sampled = filled.filter((_, place) => place % step === 0);
  const { blob: centers } = yield* single("place", "placeBlocks", { set, parts: sampled, blocks });
  const groups = groupsUpTo(blockRows, filled, (part) => sizes[part]);
  const works = groups.map((parts) => ({ set, parts, centers }));
  const assigned = yield* round("assign", "mapper", "assignToBlocks", works);
  // Equal rows can make a block of any size, and then it is cut into several that overlap.
  return assigned[0].summary.flatMap((_, block) =>
    groupsUpTo(most, assigned, ({ summary }) => summary[block]).map((tasks) => ({
      set,
      pieces: tasks.map(({ blob }) => `${blob}.${block}`),
      rows: sum(tasks.map(({ summary }) => summary[block])),
    })),
  );
}

function* sortIntoCells(spec: JobSpec, set: SetName): Plan<StoredCells> {
  const { blockRows, sampledShards } = spec.nearPairs as NearPairs;
  const { sizes } = spec[set] as StoredParts;
  const blocks = yield* assignToBlocks(sizes.slice(0, sampledShards), set, blockRows);
  // With the largest first, workers finish at about the same time.
  blocks.sort((a, b) => b.rows - a.rows);
  const divided = yield* round("divide", "mapper", "divideBlock", blocks);
  return { blocks: divided.map(({ blob }) => blob), sizes: blocks.map(({ rows }) => rows) };
}

/** The candidates and the represented rows in cells. Most jobs have one set for both. */
export function* sortBoth(spec: JobSpec): Plan<CellLayout> {
  const candidates = yield* sortIntoCells(spec, "input");
  const demand = spec.represent ? yield* sortIntoCells(spec, "represent") : candidates;
  return { candidates, demand };
}
