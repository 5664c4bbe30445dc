// Upper bounds on gains, from screened distances that are remembered in bounded memory.
//
// A small problem is screened whole, once, into a matrix with a row for each candidate. A large one
// is screened a batch at a time, and each batch overwrites the last. What is worth keeping of a row
// moves to a list (see the kernels' cache.ts), so that few candidates are ever screened twice.
// A whole matrix that is symmetric also gives running bounds, which spare most rows from being
// read.
import {
  BoundCache,
  BYTES_PER_CODE,
  type CandidateHeap,
  type DemandState,
  GROUP_ROWS,
  HIGHEST_CODE,
  LIST_ENTRY_BYTES,
  type Measurement,
  QuantizedRows,
  RunningBounds,
  roundUp,
  SCREEN_BORROWS,
} from "@greedi/kernels";
import { type Bounds, OPTIMIZER_BYTES } from "../oracle.ts";
import type { PairDistances } from "./pair-distances.ts";

/** Past these sizes, more memory stops buying time. */
const MOST_MATRIX_BYTES = 2 ** 29;
const MOST_LIST_BYTES = 2 ** 30;
const MOST_BATCH_BYTES = 2 ** 26;
const MOST_BATCH = 256;
/** The share of the free memory that is used here, and the most of that for a batch. */
const MEMORY_SHARE = 0.8;
const BATCH_SHARE = 1 / 4;
/** The most of the slots that a list holds. A longer one saves little and crowds out short ones. */
const LIST_SHARE = 1 / 8;

/** How many candidates to screen at once, and the memory that is then left for lists. */
function divideMemory(pairs: PairDistances): { batch: number; listBytes: number } {
  const { slots, space, scratchBytes } = pairs;
  const { count } = pairs.candidates;
  const budget = MEMORY_SHARE * (space.arena.available - scratchBytes - OPTIMIZER_BYTES * count);
  const quantizedBytes = QuantizedRows.bytesPerRow(space.width);
  const bytesEach = BYTES_PER_CODE * slots + SCREEN_BORROWS * quantizedBytes;
  const wholeBytes = roundUp(count, GROUP_ROWS) * bytesEach;
  if (wholeBytes <= Math.min(budget, MOST_MATRIX_BYTES)) {
    return { batch: Math.max(1, count), listBytes: budget - wholeBytes };
  }
  // A batch's candidates are also copied together.
  const groupBytes = GROUP_ROWS * (bytesEach + quantizedBytes);
  const fitting = Math.floor(Math.min(BATCH_SHARE * budget, MOST_BATCH_BYTES) / groupBytes);
  const groups = Math.max(1, Math.min(MOST_BATCH / GROUP_ROWS, fitting));
  return { batch: groups * GROUP_ROWS, listBytes: Math.max(0, budget - groups * groupBytes) };
}

export class ScreenedBounds implements Bounds {
  readonly batch: number;
  readonly #pairs: PairDistances;
  readonly #hasCapacity: boolean;
  readonly #cache: BoundCache;
  readonly #matrix: number;
  readonly #running?: RunningBounds;
  #isRunningStale = false;
  #inMatrix: number[] = [];

  /** `scale` multiplies every gain. */
  constructor(pairs: PairDistances, state: DemandState, scale: number) {
    const { arena } = pairs.space;
    const { count } = pairs.candidates;
    this.#pairs = pairs;
    this.#hasCapacity = state.capacity !== undefined;
    this.#cache = new BoundCache(arena, state, count, scale);

    const { batch, listBytes } = divideMemory(pairs);
    this.batch = batch;
    this.#matrix = arena.reserve(roundUp(batch, GROUP_ROWS) * BYTES_PER_CODE * pairs.slots);
    const canRun = pairs.isSymmetric && batch >= count && !this.#hasCapacity;
    this.#running = canRun ? new RunningBounds(arena, state) : undefined;
    const longestList = LIST_SHARE * pairs.slots;
    const allLists = (count + 1) * (longestList + 1) * LIST_ENTRY_BYTES;
    const bytes = Math.floor(Math.min(listBytes, allLists, MOST_LIST_BYTES));
    this.#cache.keepListsIn(arena.reserve(bytes), bytes, longestList);
  }

  /** Bounds by candidate, in the arena, to use for now instead of screening. */
  give(bounds: Float64Array | undefined): void {
    this.#cache.give(bounds);
  }

  isReady(candidate: number): boolean {
    return this.#cache.isReady(candidate);
  }

  prepare(candidates: ArrayLike<number>): void {
    const { rowAt, listAt } = this.#cache;
    if (this.batch >= rowAt.length) {
      if (rowAt[0] > 0) return;
      this.#pairs.screenAll(this.#matrix);
      this.#cache.placeAll(this.#matrix);
      return;
    }
    for (const candidate of this.#inMatrix) rowAt[candidate] = 0;
    this.#inMatrix = Array.from(candidates).filter((candidate) => listAt[candidate] === 0);
    for (const [row, candidate] of this.#inMatrix.entries()) {
      rowAt[candidate] = this.#matrix + BYTES_PER_CODE * this.#pairs.slots * row;
    }
    this.#pairs.screen(this.#matrix, this.#inMatrix);
  }

  of(candidate: number): number {
    if (!this.isReady(candidate)) this.prepare([candidate]);
    return this.#cache.boundOf(candidate);
  }

  tighten(heap: CandidateHeap, stamp: number, floor: number, divisors?: Float64Array): void {
    const isScreened = this.#cache.rowAt[0] > 0;
    if (this.#running && this.#isRunningStale && isScreened) {
      this.#running.update(this.#matrix);
      this.#cache.giveRunning(this.#running);
      this.#isRunningStale = false;
    }
    this.#cache.tighten(heap, stamp, floor, divisors);
  }

  /** Together they gain what one would that had the least of their distances to each row. */
  ofAll(candidates: number[]): number {
    const { slots, space } = this.#pairs;
    const { arena } = space;
    // With capacity to use up, a row counts more than its nearest.
    if (this.#hasCapacity) return Number.POSITIVE_INFINITY;
    this.#cache.dropLists();
    return arena.scoped(() => {
      const least = arena.array<Int16Array>(Int16Array, slots).fill(HIGHEST_CODE).byteOffset;
      for (const [place, candidate] of candidates.entries()) {
        if (place % this.batch === 0) this.prepare(candidates.slice(place, place + this.batch));
        arena.kernels.lower(this.#cache.rowAt[candidate], slots, least);
      }
      return this.#cache.boundOfRow(least);
    });
  }

  /** Lists the slots where the candidate may be below the cutoff. */
  list(candidate: number, into: Measurement): void {
    const cache = this.#cache;
    if (cache.rowAt[candidate] === 0 && cache.listAt[candidate] === 0) this.prepare([candidate]);
    cache.list(candidate, into);
  }

  cutoffsFell(): void {
    this.#isRunningStale = true;
  }

  /** Forgets all that rests on cutoffs only falling. */
  cutoffsRose(): void {
    this.#cache.dropLists();
    this.#cache.giveRunning(undefined);
    this.#running?.forget();
    this.#isRunningStale = false;
  }
}
