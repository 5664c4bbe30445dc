// What a job on near pairs would take. How many cells a search must open depends on the data.
import { CELL_ROWS, HELD_PAIR_BYTES } from "@greedi/core";
import { breadthOf } from "../breadth.ts";
import type { JobPlan } from "../result.ts";
import type { NearPairs } from "../spec.ts";
import { chooserBytes } from "../task-memory.ts";
import type { LoadedJob } from "./load.ts";
import { blockBytesPerRow } from "./near-pairs.ts";
import type { Sizing } from "./sizing.ts";

/** Each dimension multiplies the cells that a small ball touches by about this. */
const CELLS_PER_DIMENSION = 2;

type Costs = Pick<JobPlan, "treeDepth" | "taskBytes" | "storeBytes" | "operations">;

/** The pairs within a radius are not known before the search, and are left out. */
export function estimateNearPairs(
  { input, represent, expectedPicks, initial, columns }: LoadedJob,
  { footprint, memory, shards }: Sizing,
  { blockRows, listsSets, usesCells, sampledShards }: NearPairs,
): Costs {
  const everyone = (represent ?? input).count;
  const searchedShare = (sampledShards ?? shards) / shards;
  const candidates = searchedShare * input.count;
  const rows = searchedShare * everyone;
  const valuesPerRow = usesCells ? input.width : input.entries / input.count;
  const stored = footprint.stored * (input.count + (represent?.count ?? 0));
  const blockBytes = Math.min(blockRows, Math.max(candidates, rows)) * blockBytesPerRow(footprint);
  const costs = (compared: number, pairBytes: number, reducerBytes: number): Costs => ({
    treeDepth: listsSets ? 0 : 1,
    taskBytes: Math.ceil(Math.min(memory, Math.max(blockBytes, reducerBytes))),
    // Rows are stored in shards, then in blocks, and then in cells.
    storeBytes: Math.ceil(stored * (1 + 2 * searchedShare) + pairBytes),
    operations: Math.ceil(2 * valuesPerRow * (compared + (candidates * rows) / CELL_ROWS)),
  });
  const shareNear = Math.min(1, (CELL_ROWS * CELLS_PER_DIMENSION ** input.width) / rows);
  if (listsSets) return costs(candidates * rows * shareNear, 0, 0);

  const picks = expectedPicks + initial.length;
  const { neighbours, seen, rate } = breadthOf({ candidates, rows, blockRows, picks, memory });
  const listed = rate * rows;
  const pairBytes = HELD_PAIR_BYTES * listed * neighbours;
  const searched = listed * Math.min(candidates, seen);
  const reducerBytes = pairBytes + chooserBytes(input.count, listed, columns.requests.length);
  return costs(searched + picks * everyone * shareNear, pairBytes, reducerBytes);
}
