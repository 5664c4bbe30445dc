// Chooses shards, samples and reducer sizes from the data and the options, never from the machine:
// picks depend on them.

import { sum } from "@greedi/core";
import type { Algorithm } from "../options.ts";
import type { Capacity, NearPairs } from "../spec.ts";
import { SLOT_BYTES } from "../task-memory.ts";
import { type Footprint, footprintOf } from "./footprint.ts";
import type { LoadedJob } from "./load.ts";
import { type RowCost, type TaskMemory, within } from "./memory.ts";
import { chooseAlgorithm, planNearPairs } from "./near-pairs.ts";
import { largestShard, namedShards } from "./partition.ts";
import { traitsOf } from "./terms.ts";

const DEFAULT_MEMORY = 2 ** 31;
/**
 * The shares of a task's memory for a mapper's shard, a reducer's candidates, and its demand.
 * Caches get the rest.
 */
const SHARD_SHARE = 0.8;
const CANDIDATE_SHARE = 0.45;
const DEMAND_SHARE = 0.3;

/** Smaller shards cost quality, and more of them cost the runner more than they save. */
const FEWEST_SHARD_ROWS = 1000;
const MOST_SHARDS = 4096;
/** A mapper that keeps more than a quarter of its shard has hardly chosen. */
const ROWS_PER_PICK = 4;
/**
 * For objectives that compare no pairs. Where one pass gives every gain, dealing costs more than
 * Greedy itself.
 */
const SHARD_VALUES = { linear: 2 ** 24, other: 2 ** 21 };
const FEWEST_VALUES_PER_ROW = 8;
/** Up to this many rows² × features, Greedy on one machine takes a fraction of a second. */
const CENTRAL_WORK = 1e10;
const PAIR_OVERHEAD = 32;
/** About how many rows a mapper's pick is scored on, with a shard's fixed costs counted as rows. */
const REDUCER_ROWS = 10_000;

/** The rows in one part of a sample, or of a set to represent. */
export const PART_ROWS = 2048;
const SAMPLE_ROWS = 32768;
const ALL_ROWS_UP_TO = 50_000;
const SAMPLE_ROWS_PER_PICK = 8;
/** A lone reducer's sample shrinks to this many candidates × rows × features, within two limits. */
const REDUCER_WORK = 2e10;
const SHRUNK_SAMPLE_ROWS = 8192;
const SHRUNK_ROWS_PER_PICK = 80;
/** A reducer's work is candidates × demand, so time limits it before memory does. */
const ROOT_CANDIDATES = 8192;
const BRANCH_CANDIDATES = 2048;
const FAN_IN = 5;
/** Up to this many picks, one part of the sample is enough for a reducer inside a tree. */
const PICKS_FOR_ONE_PART = 128;

export interface Sizing {
  algorithm: Algorithm;
  nearPairs?: NearPairs;
  shards: number;
  largestShard: number;
  memory: number;
  capacity: Capacity;
  /** The rows that reducers score on, if not all. */
  sample?: number;
  /** The most candidates that one task passes on. */
  passedOn: number;
  footprint: Footprint;
}

/** Balances the mappers' rows² against the reducers' candidates × demand. */
function idealShardRows({ input, terms, expectedPicks }: LoadedJob): number {
  const { count, width, entries } = input;
  const fewest = Math.max(FEWEST_SHARD_ROWS, ROWS_PER_PICK * expectedPicks);
  const { sumsOverRows, isMinimax } = traitsOf(terms);
  if (!sumsOverRows || isMinimax) {
    const values =
      SHARD_VALUES[terms.every(({ objective }) => objective.isLinear) ? "linear" : "other"];
    return Math.max(fewest, values / Math.max(FEWEST_VALUES_PER_ROW, entries / count));
  }
  // A radius is best not sampled, and its oracle compares only the pairs that are near.
  if (terms.every(({ objective }) => objective.coversByRadius || objective.isAddition))
    return count;
  if (count * count * (width + PAIR_OVERHEAD) <= CENTRAL_WORK) return count;
  return Math.max(fewest, Math.sqrt(2 * expectedPicks * Math.min(count, REDUCER_ROWS)));
}

function chooseShards(
  loaded: LoadedJob,
  memory: TaskMemory,
  { candidate, inArena, demandRow }: Footprint,
  idealRows: number,
): number {
  const { input, job, initial } = loaded;
  const { algorithm, partition, refine, certify } = job.options;
  // A shard that is not the only source of candidates is held once more, as the demand.
  const cost = (shards: number): RowCost => {
    const again = initial.length > 0 || shards > 1 || refine || certify ? demandRow : 0;
    return { share: SHARD_SHARE, bytes: candidate + again, inArena: inArena + again };
  };
  const fits = (shards: number): boolean =>
    largestShard(loaded, shards) <= memory.rowsThatFit(cost(shards));
  const fitting = (from: number): number => {
    let shards = from;
    while (shards < input.count && !fits(shards))
      shards = Math.min(input.count, Math.ceil(1.05 * shards));
    return shards;
  };
  const ideal = Math.min(MOST_SHARDS, Math.max(1, Math.round(input.count / idealRows)));
  const shards = namedShards(loaded) ?? fitting(ideal);
  if (fits(shards)) return shards;

  let remedy = "use fewer features";
  if (algorithm === "greedy") remedy = "leave out --algorithm greedy";
  else if (typeof partition === "object") remedy = "leave out --partition";
  else if (fits(fitting(shards))) remedy = `give --shards ${fitting(shards)}`;
  const rows = largestShard(loaded, shards);
  memory.require(`a task of ${rows} elements`, rows, cost(shards), remedy);
  return shards;
}

/** The share of the usual sample that is worth its time. Other threads can do little to help. */
function sampleShare({ input, job, expectedPicks }: LoadedJob, shards: number): number {
  const { refine, algorithm } = job.options;
  const candidates = shards * expectedPicks;
  if (refine || algorithm === "sample-prune" || candidates > ROOT_CANDIDATES) return 1;
  const affordable = REDUCER_WORK / (candidates * (input.width + PAIR_OVERHEAD));
  const rows = Math.max(affordable, SHRUNK_SAMPLE_ROWS, SHRUNK_ROWS_PER_PICK * expectedPicks);
  return Math.min(1, rows / SAMPLE_ROWS);
}

function chooseSample(
  loaded: LoadedJob,
  memory: TaskMemory,
  { stored, demandRow }: Footprint,
  shards: number,
): number | undefined {
  const { reducerSample, exact, certify, algorithm } = loaded.job.options;
  const { count } = loaded.represent ?? loaded.input;
  const isGreedy = exact || algorithm === "greedy";
  if (isGreedy || certify) {
    const flag = exact ? "--exact" : certify ? "--certify" : "--algorithm greedy";
    const streamed = { share: DEMAND_SHARE, bytes: SLOT_BYTES, inArena: SLOT_BYTES };
    memory.require(`gains on all ${count} rows`, count, streamed, `leave out ${flag}`);
  }
  if (isGreedy) return undefined;
  const cost = { share: DEMAND_SHARE, bytes: stored + demandRow, inArena: 2 * demandRow };
  const large = SAMPLE_ROWS_PER_PICK * loaded.expectedPicks;
  const share = sampleShare(loaded, shards);
  const takesAll = count <= Math.max(share * ALL_ROWS_UP_TO, large);
  const wanted = takesAll ? count : Math.max(Math.round(share * SAMPLE_ROWS), large);
  const rows = Math.min(
    count,
    reducerSample ?? Math.max(1, Math.min(wanted, memory.rowsThatFit(cost))),
  );
  memory.require(`a sample of ${rows} rows`, rows, cost, "lower --reducer-sample");
  return rows === count ? undefined : rows;
}

function branchParts(picks: number): number {
  if (picks <= PICKS_FOR_ONE_PART) return 1;
  return Math.max(2, Math.ceil((ROWS_PER_PICK * picks) / PART_ROWS));
}

function requireRoomForTarget(
  { input, represent, terms }: LoadedJob,
  memory: TaskMemory,
  footprint: Footprint,
): void {
  if (!represent && terms.every(({ objective }) => objective.wholeValue)) return;
  const bytes =
    footprint.candidate +
    input.count * sum(terms.map(({ objective }) => objective.bytesPerPick ?? 0));
  const cost = { share: SHARD_SHARE, bytes, inArena: footprint.inArena };
  memory.require(
    "finding the whole input's value",
    input.count,
    cost,
    "give -k in place of --target",
  );
}

/**
 * Refuses a job that cannot fit, and says what would mend it. A job that only scores needs no room
 * for reducers.
 */
export function size(loaded: LoadedJob, purpose: "search" | "score" = "search"): Sizing {
  const { input, represent, job, terms, limits, expectedPicks } = loaded;
  const { monotone, sumsOverRows, isMinimax } = traitsOf(terms);
  const footprint = footprintOf(loaded);
  const passedOn =
    expectedPicks *
    (1 + limits.budgets.length + (job.options.cost === undefined ? 0 : 1)) *
    (monotone ? 1 : 2);
  const inReducer = {
    share: CANDIDATE_SHARE,
    bytes: footprint.candidate,
    inArena: 2 * footprint.inArena,
  };

  return within(job.options.memory ?? DEFAULT_MEMORY, footprint.fixed, (memory) => {
    const isSearch = purpose === "search";
    const algorithm = isSearch ? chooseAlgorithm(loaded, memory, footprint) : "randgreedi";
    const nearPairs = isSearch ? planNearPairs(loaded, algorithm, memory, footprint) : undefined;
    if (job.options.target && !nearPairs?.listsSets)
      requireRoomForTarget(loaded, memory, footprint);
    const idealRows = nearPairs?.blockRows ?? idealShardRows(loaded);
    const shards = chooseShards(loaded, memory, footprint, idealRows);
    // On near pairs, only the swaps of `--refine` go through the shards and a sample of the rows.
    const usesShards = !nearPairs || (!nearPairs.listsSets && job.options.refine);
    const hasReducers =
      isSearch && usesShards && (shards > 1 || job.options.algorithm === "sample-prune");
    const fewest = Math.min(input.count, 2 * passedOn);
    if (hasReducers)
      memory.require(`a reducer with ${fewest} candidates`, fewest, inReducer, "pick fewer");
    const most = memory.rowsThatFit(inReducer);
    const capped = (byWork: number): number =>
      sumsOverRows && !isMinimax ? Math.min(most, Math.max(byWork, FAN_IN * passedOn)) : most;
    const needsSample = sumsOverRows && (hasReducers || (represent && isSearch && usesShards));
    return {
      algorithm,
      nearPairs,
      shards,
      largestShard: largestShard(loaded, shards),
      memory: memory.bytes,
      capacity: {
        root: capped(ROOT_CANDIDATES),
        branch: capped(BRANCH_CANDIDATES),
        branchParts: branchParts(expectedPicks),
      },
      sample: needsSample ? chooseSample(loaded, memory, footprint, shards) : undefined,
      passedOn,
      footprint,
    };
  });
}
