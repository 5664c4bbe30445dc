// Turns a job with a radius into one of coverage. Mappers find the set of each candidate, which is
// the indices of the rows within the radius of it, and store the sets by shard. One more task
// stores what else a job of coverage reads: the items' weights, and the initial elements.
import {
  distanceMatrix,
  type Elements,
  membersOf,
  PairCollector,
  positions,
  type SparseRows,
  type Statistics,
  spaceOf,
  sparseTable,
  sum,
  TooManyPairs,
  take,
  union,
  visitPairsWithin,
  visitWithin,
} from "@greedi/core";
import { INITIAL_BLOB, STATISTICS_BLOB } from "../blobs.ts";
import { represented } from "../spec.ts";
import { CellReader } from "./cell-reader.ts";
import { loadRows, markedParts } from "./cells.ts";
import { positionsOf, type Workspace } from "./workspace.ts";

/** A mapper holds a pair as it is found, in its set, in its shard's piece, and in a blob. */
const BYTES_PER_PAIR = 20;
const REACHED_SUFFIX = ".reached";
const INITIAL_SUFFIX = `.${INITIAL_BLOB}`;

/** Candidates: a block of cells, or some shards where the metric has no cells. */
export type CoverWork = { block: number } | { shards: number[] };

/** Of the sets that a mapper stored. */
export interface Covers {
  /** The number of pairs in each shard's piece. */
  pairs: number[];
  /** The sum of the squares of the sets' sizes. */
  squares: number;
}

export function mostPairsPerTask(memory: number): number {
  return Math.floor(memory / BYTES_PER_PAIR);
}

function radiusOf(workspace: Workspace): number {
  return workspace.spec.settings.parameters.radius as number;
}

/** The number of rows, or of a matrix's columns, that may be covered. */
function itemCount(workspace: Workspace): number {
  const { spec } = workspace;
  if (!spec.traits.sumsOverRows) return workspace.context().statistics.width;
  return sum(represented(spec).sizes);
}

function findPairs(workspace: Workspace, candidates: Elements, pairs: PairCollector): void {
  const { spec } = workspace;
  const { rows, attributes } = candidates;
  const radius = radiusOf(workspace);
  const { within } = spec.settings;
  const addPair = (candidate: number, members: Elements, row: number): void => {
    const isOtherGroup =
      within && attributes[within.attribute][candidate] !== members.attributes[within.ofRows][row];
    if (!isOtherGroup) pairs.add(candidate, members.index[row]);
  };

  if (spec.cells) {
    const demand = new CellReader(workspace, "demand");
    visitPairsWithin(
      spaceOf(workspace.context()),
      rows,
      demand,
      radius,
      (candidate, members, near) => {
        for (let entry = 0; entry < near.count; entry++)
          addPair(candidate, members, near.slotAt(entry));
      },
    );
  } else if (spec.traits.sumsOverRows) {
    for (const part of represented(spec).sizes.keys()) {
      const members = workspace.part(represented(spec), part);
      const demand = [{ count: members.rows.count, weight: 1, load: () => members.rows }];
      const table = sparseTable(rows, workspace.context(demand));
      visitWithin(table, rows.count, radius, (candidate, row) => addPair(candidate, members, row));
    }
  } else {
    const table = distanceMatrix(rows, workspace.context().statistics);
    visitWithin(table, rows.count, radius, (candidate, column) => pairs.add(candidate, column));
  }
}

/** The candidates in order of index, with their shards as their last attribute. */
function candidatesOf(workspace: Workspace, work: CoverWork): Elements {
  if ("shards" in work) {
    return loadRows(
      workspace,
      "input",
      markedParts(workspace, { set: "input", parts: work.shards }),
    );
  }
  const reader = new CellReader(workspace, "candidates");
  return loadRows(
    workspace,
    "input",
    union(reader.cellsOf(work.block).map((cell) => reader.stored(cell))),
  );
}

/** Runs a search, and returns nothing if it finds more pairs than a task can hold. */
function collect(workspace: Workspace, candidates: Elements): PairCollector | undefined {
  const pairs = new PairCollector(mostPairsPerTask(workspace.spec.memory), false);
  try {
    findPairs(workspace, candidates, pairs);
    return pairs;
  } catch (error) {
    if (error instanceof TooManyPairs) return undefined;
    throw error;
  }
}

/** The mean size of a few candidates' sets, or null if even they have too many pairs. */
export function measureSets(workspace: Workspace, work: { candidates: number }): number | null {
  const { input } = workspace.spec;
  const shard = workspace.storedPart(
    input,
    input.sizes.findIndex((size) => size > 0),
  );
  const rows = positions(work.candidates).map(() => workspace.random() * shard.index.length);
  const drawn = loadRows(workspace, "input", take(shard, rows));
  const pairs = collect(workspace, drawn);
  return pairs ? pairs.count / drawn.rows.count : null;
}

/** A bit for each item that is in any of the sets. */
function reachedBy({ items, width }: SparseRows): Uint8Array {
  const bits = new Uint8Array(Math.ceil(width / 8));
  for (let entry = 0; entry < items.length; entry++) {
    bits[items[entry] >> 3] |= 1 << (items[entry] & 7);
  }
  return bits;
}

/** Returns null, and stores nothing, if there are more pairs than a task can hold. */
export function cover(workspace: Workspace, work: CoverWork): Covers | null {
  const { initial, shards } = workspace.spec;
  const candidates = candidatesOf(workspace, work);
  const width = itemCount(workspace);
  const rows = collect(workspace, candidates)?.finish(candidates.rows.count, width);
  if (!rows) return null;
  const sets = { index: candidates.index, rows, attributes: candidates.attributes.slice(0, -1) };

  const byShard = membersOf(candidates.attributes.at(-1) as Float64Array, shards);
  for (const [shard, members] of byShard.entries()) {
    workspace.write(members.length === rows.count ? sets : take(sets, members), `.${shard}`);
  }
  const ownInitial = positionsOf(sets, initial).filter((position) => position >= 0);
  workspace.write(take(sets, ownInitial), INITIAL_SUFFIX);
  workspace.write(reachedBy(rows), REACHED_SUFFIX);

  const sizeOf = (row: number): number => rows.offsets[row + 1] - rows.offsets[row];
  return {
    pairs: byShard.map((members) => sum(Array.from(members, sizeOf))),
    squares: sum(Array.from(positions(rows.count), (row) => sizeOf(row) ** 2)),
  };
}

function itemWeightsOf(workspace: Workspace): Float64Array | undefined {
  const { spec } = workspace;
  if (!spec.traits.sumsOverRows) return workspace.context().statistics.itemWeights;
  if (!spec.settings.weights) return undefined;
  const weights = new Float64Array(itemCount(workspace));
  for (const part of represented(spec).sizes.keys()) {
    const elements = workspace.storedPart(represented(spec), part);
    const own = workspace.demandRows(elements).weights as Float64Array;
    for (const [row, index] of elements.index.entries()) weights[index] = own[row];
  }
  return weights;
}

/** Stores the statistics and the initial elements, and returns how many items are in no set. */
export function describeSets(workspace: Workspace, { mappers }: { mappers: string[] }): number {
  const width = itemCount(workspace);
  const itemWeights = itemWeightsOf(workspace);
  const { scoreWeight } = workspace.context().statistics;
  const statistics: Statistics = {
    represented: width,
    width,
    itemWeights,
    scoreWeight,
    extents: {},
  };
  workspace.write(statistics, `.${STATISTICS_BLOB}`);
  const initial = workspace.readAll<Elements>(mappers.map((blob) => blob + INITIAL_SUFFIX));
  workspace.write(union(initial), INITIAL_SUFFIX);

  const reached = new Uint8Array(Math.ceil(width / 8));
  for (const blob of mappers) {
    const bits = workspace.read<Uint8Array>(blob + REACHED_SUFFIX);
    for (let byte = 0; byte < bits.length; byte++) reached[byte] |= bits[byte];
  }
  const isReached = (item: number): boolean => (reached[item >> 3] & (1 << (item & 7))) !== 0;
  return positions(width).filter((item) => !isReached(item) && itemWeights?.[item] !== 0).length;
}
