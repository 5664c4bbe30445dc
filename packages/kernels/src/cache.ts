import type { Arena } from "./arena.ts";
import type { DemandState } from "./demand-state.ts";
import type { Measurement } from "./exact-distances.ts";
import type { Kernels } from "./exports.ts";
import type { CandidateHeap } from "./heap.ts";
import type { RunningBounds } from "./running-bounds.ts";

/**
 * Bounds gains from screened distances, as assembly/cache.ts describes. Whoever screens a candidate
 * says where its row is.
 */
export class BoundCache {
  /** By candidate: the address of its row of codes, or 0. */
  readonly rowAt: Uint32Array;
  /** By candidate: the address of its list, or 0. */
  readonly listAt: Uint32Array;
  readonly #address: number;
  readonly #kernels: Kernels;

  /** `scale` multiplies every gain. */
  constructor(arena: Arena, state: DemandState, candidates: number, scale: number) {
    const table = (): Uint32Array => arena.array<Uint32Array>(Uint32Array, candidates).fill(0);
    // Marks are single bits, and are read 64 at a time.
    const markBytes = state.cutoff.length / 8 + 8;
    this.#kernels = arena.kernels;
    this.rowAt = table();
    this.listAt = table();
    this.#address = arena.record();
    this.#kernels.initCache(
      this.#address,
      state.address,
      scale,
      arena.reserve(markBytes),
      this.rowAt.byteOffset,
      this.listAt.byteOffset,
      table().byteOffset,
      table().byteOffset,
    );
  }

  /** Without this, it keeps no lists. `longestList` is the most entries that one may have. */
  keepListsIn(address: number, bytes: number, longestList: number): void {
    this.#kernels.keepListsIn(this.#address, address, bytes, longestList);
  }

  /** Bounds by candidate, in the arena, to use instead of any distances. */
  give(bounds: Float64Array | undefined): void {
    this.#kernels.giveBounds(this.#address, bounds?.byteOffset ?? 0);
  }

  /** Bounds that `tighten` tries first. They stay true for as long as no cutoff rises. */
  giveRunning(bounds: RunningBounds | undefined): void {
    const { started, lost } = bounds ?? {};
    this.#kernels.giveRunningBounds(this.#address, started?.byteOffset ?? 0, lost?.byteOffset ?? 0);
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

  /** A bound on the gain of whatever has the row of codes at this address. */
  boundOfRow(row: number): number {
    return this.#kernels.boundOfRow(this.#address, row);
  }

  /** `divisors` must be an array of the arena. */
  tighten(heap: CandidateHeap, stamp: number, floor: number, divisors?: Float64Array): void {
    this.#kernels.tightenAll(this.#address, heap.address, stamp, floor, divisors?.byteOffset ?? 0);
  }

  /** Lists the slots where the candidate may be below the cutoff. It must have a row or a list. */
  list(candidate: number, into: Measurement): void {
    into.count = this.#kernels.listOf(this.#address, candidate, into.listAt);
  }

  dropLists(): void {
    this.#kernels.dropLists(this.#address);
  }
}
