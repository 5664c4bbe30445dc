// Whether a job runs on near pairs, and in blocks of which size.
import { isVectorMetric, UsageError } from "@greedi/core";
import { type Algorithm, hasTarget } from "../options.ts";
import { BLOCK_OVERSIZE } from "../plans/cells.ts";
import type { NearPairs } from "../spec.ts";
import { chooserBytes } from "../task-memory.ts";
import type { Footprint } from "./footprint.ts";
import type { LoadedJob } from "./load.ts";
import type { RowCost, TaskMemory } from "./memory.ts";
import { namedShards } from "./partition.ts";

/** Larger blocks open fewer of each other's cells, but leave fewer tasks to share out. */
const FEWEST_BLOCK_ROWS = 16384;
/** Every mapper deals to every block, so their number is kept down while memory allows. */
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

/** A plugin and `--spacing` look at the elements' own rows, which their sets would replace. */
function limitsSeeRows({ plugins, limits }: LoadedJob): boolean {
  return limits.spacing !== undefined || plugins.some(({ kind }) => kind === "constraint");
}

/** Whether the job turns into coverage of the rows within its radius. */
export function listsSets(loaded: LoadedJob): boolean {
  const { terms } = loaded;
  const [{ name, weight }] = terms;
  return terms.length === 1 && name === "radius-coverage" && weight === 1 && !limitsSeeRows(loaded);
}

function goesByNeighbours({ terms, settings }: LoadedJob): boolean {
  if (settings.within) return false;
  const [{ objective, weight, metric }] = terms;
  return terms.length === 1 && weight === 1 && !!objective.startsAt && isVectorMetric(metric);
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

function neighboursWin(loaded: LoadedJob, memory: TaskMemory, footprint: Footprint): boolean {
  const { job, input, expectedPicks, initial } = loaded;
  const { shards, exact, optimizer, reducerSample } = job.options;
  const asksForRandGreedi = shards ?? exact ?? optimizer ?? reducerSample;
  if (asksForRandGreedi !== undefined || hasTarget(job.options) || !goesByNeighbours(loaded)) {
    return false;
  }
  const [perElement, perPick] = neighbourCosts(loaded, footprint);
  return (
    expectedPicks >= FEWEST_PICKS_TO_WIN &&
    input.count >= FEWEST_ROWS_TO_WIN &&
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
    throw new UsageError(
      "--algorithm neighbours needs facility-location, exemplar or radius-coverage alone, on dense vectors and without --within",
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
  return {
    blockRows: Math.max(1, Math.min(wanted, fitting)),
    usesCells: isVectorMetric(loaded.terms[0].metric),
    listsSets: hasSets,
    keepsShards: namedShards(loaded) !== undefined,
  };
}
