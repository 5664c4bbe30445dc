// Whether a job runs on near pairs, and in blocks of which size.

import {
  CELL_ROWS,
  isVectorMetric,
  METRIC_RULES,
  objectivesThat,
  UsageError,
  type VectorMetric,
  type WeightedObjective,
} from "@greedi/core";
import { type Algorithm, hasTarget } from "../options.ts";
import { BLOCK_OVERSIZE } from "../plans/cells.ts";
import type { NearPairs } from "../spec.ts";
import { chooserBytes } from "../task-memory.ts";
import { anyOf } from "./conflicts.ts";
import type { Footprint } from "./footprint.ts";
import type { LoadedJob } from "./load.ts";
import type { RowCost, TaskMemory } from "./memory.ts";
import { namedShards } from "./partition.ts";

/** Larger blocks open fewer of each other's cells, but leave fewer tasks to share out. */
const FEWEST_BLOCK_ROWS = 16384;
/** Every mapper sends rows to every block, so their number is kept down while memory allows. */
const MOST_BLOCKS = 256;
/** A block's task holds its rows as pieces, joined, in the kernels, in pages and in blobs. */
const BLOCK_COPIES = 5;
/** And a list for each row. */
const LIST_BYTES = 2400;
/** Picks are held as stored, in order, and in the kernels, both exact and rounded. */
const PICK_COPIES = 4;

/** Below these, RandGreeDi is as quick, and as good or better. */
const FEWEST_PICKS_TO_WIN = 500;
const FEWEST_ROWS_TO_WIN = 20_000;
/**
 * A search of a sample wins sooner, on this many rows of this many features. With fewer picks, its
 * loss on tight clusters is 1 to 3% above that of RandGreeDi.
 */
const FEWEST_PICKS_FOR_SAMPLE = 100;
const FEWEST_ROWS_FOR_SAMPLE = 500_000;
const FEWEST_FEATURES_FOR_SAMPLE = 32;

/** With far more rows than this for each pick, a sample is searched, and the picks then move. */
const MANY_ROWS_PER_PICK = 384;
const MANY_ROWS = 196_608;
const SAMPLED_ROWS_PER_PICK = 64;
const FEWEST_SAMPLED_ROWS = 65_536;

/** A plugin and `--spacing` look at the elements' own rows, which their sets would replace. */
function limitsSeeRows({ plugins, limits }: LoadedJob): boolean {
  return limits.spacing !== undefined || plugins.some(({ kind }) => kind === "constraint");
}

/** The job's objective, if it has just one apart from `--scores`. */
function soleTerm({ terms }: LoadedJob): WeightedObjective | undefined {
  const main = terms.filter(({ objective }) => !objective.isAddition);
  return main.length === 1 && main[0].weight === 1 ? main[0] : undefined;
}

/** Whether the job turns into coverage of the rows within its radius. */
export function listsSets(loaded: LoadedJob): boolean {
  return soleTerm(loaded)?.objective.coversByRadius === true && !limitsSeeRows(loaded);
}

function goesByNeighbours(loaded: LoadedJob): boolean {
  return soleTerm(loaded)?.objective.startsAt !== undefined;
}

/** Under `--within`, small groups make small cells, whose centres would crowd every task. */
function hasLargeGroups({ settings: { within }, columns, input }: LoadedJob): boolean {
  return !within || input.count / columns.groupSizes(within.attribute).size >= CELL_ROWS;
}

/**
 * How many rows are enough to search, if not all. Moves by k-means then give every row its chance.
 * Weights and constraints could make a few rows matter that a sample would miss.
 */
function sampledRows(loaded: LoadedJob): number | undefined {
  const { job, input, columns, expectedPicks, initial, represent } = loaded;
  const { shards, refine, independent } = job.options;
  const isPlain =
    columns.requests.length === 0 && !limitsSeeRows(loaded) && !independent && !represent;
  if (!isPlain || shards !== undefined || refine === false || hasTarget(job.options))
    return undefined;
  const picks = expectedPicks + initial.length;
  if (input.count < Math.max(MANY_ROWS, MANY_ROWS_PER_PICK * picks)) return undefined;
  return Math.max(FEWEST_SAMPLED_ROWS, SAMPLED_ROWS_PER_PICK * picks);
}

/** What the lone reducer takes for each element, and what scoring takes for each pick. */
function neighbourCosts(loaded: LoadedJob, { stored, inArena }: Footprint): [RowCost, RowCost] {
  const { input, represent, columns } = loaded;
  const rows = (represent ?? input).count;
  const bytes = chooserBytes(input.count, rows, columns.requests.length) / input.count;
  return [
    { share: 0.5, bytes: bytes + (limitsSeeRows(loaded) ? 3 * stored : 0), inArena: 32 },
    { share: 0.8, bytes: PICK_COPIES * stored, inArena },
  ];
}

/** The moves that make up for a sample go by means, which suit squared distances best. */
function sampleWins(loaded: LoadedJob): boolean {
  const { job, input, expectedPicks, terms } = loaded;
  const { refine, certify } = job.options;
  return (
    !refine &&
    !certify &&
    METRIC_RULES[terms[0].metric as VectorMetric].form === "squared" &&
    expectedPicks >= FEWEST_PICKS_FOR_SAMPLE &&
    input.count >= FEWEST_ROWS_FOR_SAMPLE &&
    input.width >= FEWEST_FEATURES_FOR_SAMPLE &&
    sampledRows(loaded) !== undefined
  );
}

function neighboursWin(loaded: LoadedJob, memory: TaskMemory, footprint: Footprint): boolean {
  const { job, input, expectedPicks, initial } = loaded;
  const { shards, exact, optimizer, reducerSample } = job.options;
  const asksForRandGreedi = shards ?? exact ?? optimizer ?? reducerSample;
  if (asksForRandGreedi !== undefined || hasTarget(job.options) || !goesByNeighbours(loaded)) {
    return false;
  }
  const [perElement, perPick] = neighbourCosts(loaded, footprint);
  const hasManyPicks = expectedPicks >= FEWEST_PICKS_TO_WIN && input.count >= FEWEST_ROWS_TO_WIN;
  return (
    (hasManyPicks || sampleWins(loaded)) &&
    hasLargeGroups(loaded) &&
    input.count <= memory.rowsThatFit(perElement) &&
    expectedPicks + initial.length <= memory.rowsThatFit(perPick)
  );
}

export function chooseAlgorithm(
  loaded: LoadedJob,
  memory: TaskMemory,
  footprint: Footprint,
): Algorithm {
  const { algorithm } = loaded.job.options;
  if (!algorithm) return neighboursWin(loaded, memory, footprint) ? "neighbours" : "randgreedi";
  if (algorithm !== "neighbours" || listsSets(loaded)) return algorithm;
  if (!goesByNeighbours(loaded)) {
    const suited = anyOf(objectivesThat(({ startsAt }) => startsAt));
    throw new UsageError(
      `--algorithm neighbours needs ${suited} alone, on dense vectors, ` +
        "or --radius alone, without --spacing or a constraint plugin",
    );
  }
  const [perElement, perPick] = neighbourCosts(loaded, footprint);
  const { count } = loaded.input;
  const picks = loaded.expectedPicks + loaded.initial.length;
  memory.require(`Greedy on ${count} elements`, count, perElement, "leave out --algorithm");
  memory.require(`${picks} picks`, picks, perPick, "pick fewer");
  return algorithm;
}

export function blockBytesPerRow({ stored, inArena }: Footprint): number {
  return BLOCK_COPIES * stored + inArena + LIST_BYTES;
}

/** Nothing, for a job that has no rounds of near pairs. */
export function planNearPairs(
  loaded: LoadedJob,
  algorithm: Algorithm,
  memory: TaskMemory,
  footprint: Footprint,
): NearPairs | undefined {
  const hasSets = listsSets(loaded);
  if (!hasSets && algorithm !== "neighbours") return undefined;
  const count = Math.max(loaded.input.count, loaded.represent?.count ?? 0);
  const bytes = BLOCK_OVERSIZE * blockBytesPerRow(footprint);
  const fitting = memory.rowsThatFit({ share: 1, bytes, inArena: bytes });
  const wanted = Math.max(FEWEST_BLOCK_ROWS, Math.ceil(count / MOST_BLOCKS));
  const blockRows = Math.max(1, Math.min(wanted, fitting));
  const [{ metric, isSparse }] = loaded.terms;
  const sampled = hasSets ? undefined : sampledRows(loaded);
  return {
    blockRows,
    usesCells: isVectorMetric(metric) && !isSparse,
    limitsSeeRows: limitsSeeRows(loaded),
    sampledShards: sampled && Math.ceil(sampled / blockRows),
    listsSets: hasSets,
    keepsShards: namedShards(loaded) !== undefined,
  };
}
