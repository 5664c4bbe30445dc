import type { Arena } from "./arena.ts";
import type { DemandState } from "./demand-state.ts";
import type { CandidateHeap } from "./heap.ts";
import type { Kernels } from "./module.ts";

/** Places in the record. */
const LISTS = 12;
const GIVEN = 15;
const FACTORS_AT = 64;

export interface CacheShape {
  candidates: number;
  slots: number;
  /** The most entries that a list may have. */
  longestList: number;
  /** A screened gain is multiplied by `scale` and divided by `screenPerDistance`. */
  scale: number;
  screenPerDistance: number;
}

/** Bounds gains from screened distances, as assembly/cache.ts describes. Whoever screens a candidate says where its row is. */
export class BoundCache {
  static readonly BYTES_PER_ENTRY = 8;
  /** By candidate: the address of its row of distances, or 0. */
  readonly rowAt: Uint32Array;
  /** By candidate: the address of its list, or 0. */
  readonly listAt: Uint32Array;
  readonly #record: Uint32Array;
  readonly #address: number;
  readonly #kernels: Kernels;

  constructor(
    arena: Arena,
    { cutoff, weight, capacity, cutoffCodes }: DemandState["screened"],
    shape: CacheShape,
  ) {
    const { candidates, slots, longestList, scale, screenPerDistance } = shape;
    const byCandidate = (): Uint32Array =>
      arena.array<Uint32Array>(Uint32Array, candidates).fill(0);
    this.#kernels = arena.kernels;
    this.rowAt = byCandidate();
    this.listAt = byCandidate();
    const marks = arena.reserve(slots / 8 + 8);
    const tables = [this.rowAt, this.listAt, byCandidate(), byCandidate()].map(
      ({ byteOffset }) => byteOffset,
    );
    this.#record = arena.array<Uint32Array>(Uint32Array, 22).fill(0);
    this.#record.set([cutoff, weight, capacity, cutoffCodes, slots, longestList, marks, ...tables]);
    this.#address = this.#record.byteOffset;
    arena
      .view<Float64Array>(Float64Array, this.#address + FACTORS_AT, 2)
      .set([scale, screenPerDistance]);
  }

  /** Without this, it keeps no lists. */
  keepListsIn(address: number, bytes: number): void {
    this.#record.set([address, address, address + bytes], LISTS);
  }

  /** Bounds by candidate, in the arena, to use instead of any distances. */
  give(bounds: Float64Array | undefined): void {
    this.#record[GIVEN] = bounds?.byteOffset ?? 0;
  }

  placeAll(matrix: number): void {
    this.#kernels.placeAll(this.#address, this.rowAt.length, matrix);
  }

  isReady(candidate: number): boolean {
    return this.#kernels.isBoundReady(this.#address, candidate) !== 0;
  }

  /** The candidate must be ready. */
  boundOf(candidate: number): number {
    return this.#kernels.boundOf(this.#address, candidate);
  }

  /** `divisors` must be an array of the arena. */
  tighten(heap: CandidateHeap, stamp: number, floor: number, divisors?: Float64Array): void {
    this.#kernels.tightenAll(this.#address, heap.address, stamp, floor, divisors?.byteOffset ?? 0);
  }

  /** The candidate must have a row or a list. `list` is an address. */
  listOf(candidate: number, list: number): number {
    return this.#kernels.listOf(this.#address, candidate, list);
  }

  dropLists(): void {
    this.#kernels.dropLists(this.#address);
  }
}
