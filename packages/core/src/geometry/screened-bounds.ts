import {
  BoundCache,
  BYTES_PER_CODE,
  type CandidateHeap,
  type DemandState,
  QuantizedRows,
  roundUp,
} from "@greedi/kernels";
import { type Bounds, OPTIMIZER_BYTES } from "../oracle.ts";
import type { PairDistances } from "./pair-distances.ts";

/** Past these sizes, more memory stops buying time. */
const MOST_MATRIX_BYTES = 2 ** 29;
const MOST_LIST_BYTES = 2 ** 30;
const MOST_BATCH_BYTES = 2 ** 26;
const MOST_BATCH = 256;
/** A list holds at most one in this many slots. A longer one costs more than it saves, and crowds out short ones. */
const LIST_SHARE = 8;
const HIGHEST_CODE = 2 ** 15 - 1;
/** Covers float32 rounding in a screened gain. */
const GAIN_MARGIN = 1 + 1e-5;

/**
 * Bounds gains from screened distances, which it remembers in bounded memory. A small problem is screened whole, and a large
 * one a batch of candidates at a time.
 */
export class ScreenedBounds implements Bounds {
  readonly batch: number;
  readonly #pairs: PairDistances;
  readonly #screened: DemandState["screened"];
  readonly #scale: number;
  readonly #cache: BoundCache;
  readonly #matrix: number;
  #inMatrix: number[] = [];

  /** `scale` multiplies every gain. */
  constructor(pairs: PairDistances, screened: DemandState["screened"], scale: number) {
    const { slots, screenPerDistance, space } = pairs;
    const { arena } = space;
    const { count } = pairs.candidates;
    const longestList = slots / LIST_SHARE;
    this.#pairs = pairs;
    this.#screened = screened;
    this.#scale = scale * GAIN_MARGIN;
    const shape = { candidates: count, slots, longestList, scale: this.#scale, screenPerDistance };
    this.#cache = new BoundCache(arena, screened, shape);

    const budget = 0.8 * (arena.available - pairs.scratchBytes - OPTIMIZER_BYTES * count);
    const rowBytes = Math.max(1, BYTES_PER_CODE * slots);
    const groupBytes = QuantizedRows.bytesPerRow(space.width);
    // The screen borrows some memory for each candidate, and a batch's candidates are copied together too.
    const whileScreened = rowBytes + groupBytes / 4;
    const isWhole = roundUp(count, 8) * whileScreened <= Math.min(budget, MOST_MATRIX_BYTES);
    const bytesEach = isWhole ? whileScreened : whileScreened + groupBytes;
    const fitting = Math.floor(Math.min(budget / 4, MOST_BATCH_BYTES) / bytesEach / 8) * 8;
    this.batch = isWhole ? Math.max(1, count) : Math.max(8, Math.min(MOST_BATCH, fitting));
    this.#matrix = arena.reserve(roundUp(this.batch, 8) * rowBytes);
    const allLists = (count + 1) * (longestList + 1) * BoundCache.BYTES_PER_ENTRY;
    const left = budget - roundUp(this.batch, 8) * bytesEach;
    const listBytes = Math.floor(Math.max(0, Math.min(left, allLists, MOST_LIST_BYTES)));
    this.#cache.keepListsIn(arena.reserve(listBytes), listBytes);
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
    this.#cache.tighten(heap, stamp, floor, divisors);
  }

  ofAll(candidates: number[]): number {
    const { slots, screenPerDistance, space } = this.#pairs;
    const { arena } = space;
    const { cutoff, weight, capacity } = this.#screened;
    // With capacity to use up, a row counts more than its nearest.
    if (capacity) return Number.POSITIVE_INFINITY;
    this.dropLists();
    return arena.scoped(() => {
      const least = arena.array<Int16Array>(Int16Array, slots).fill(HIGHEST_CODE).byteOffset;
      for (const [place, candidate] of candidates.entries()) {
        if (place % this.batch === 0) this.prepare(candidates.slice(place, place + this.batch));
        arena.kernels.lower(this.#cache.rowAt[candidate], slots, least);
      }
      return (
        (this.#scale * arena.kernels.denseGain(least, slots, cutoff, weight, 0)) / screenPerDistance
      );
    });
  }

  /** Fills the list at an address with the slots where the candidate may be below the cutoff, and returns how many. */
  listOf(candidate: number, list: number): number {
    const cache = this.#cache;
    if (cache.rowAt[candidate] === 0 && cache.listAt[candidate] === 0) this.prepare([candidate]);
    return cache.listOf(candidate, list);
  }

  /** Forgets the lists, which is due whenever cutoffs rise. */
  dropLists(): void {
    this.#cache.dropLists();
  }
}
