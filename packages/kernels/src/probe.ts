import type { Arena } from "./arena.ts";
import type { Kernels } from "./module.ts";
import { WARPS, type Warp } from "./screen.ts";
import type { Vectors } from "./vectors.ts";

/** A gap is `scale` times the warped squared distance, to which each zero row of the pair adds `lift`. */
export interface GapRule {
  warp: Warp;
  scale: number;
  lift: number;
}

/** Measures exact gaps from one candidate at a time. */
export class Probe {
  readonly #candidates: Vectors;
  readonly #point: Float64Array;
  readonly #kernels: Kernels;
  /** The `Probe` record of assembly/ledger.ts. */
  readonly #record: Uint32Array;
  readonly #address: number;

  constructor(arena: Arena, candidates: Vectors, { warp, scale, lift }: GapRule) {
    this.#candidates = candidates;
    this.#point = arena.point(candidates.width);
    this.#kernels = arena.kernels;
    this.#record = arena.array<Uint32Array>(Uint32Array, 8);
    this.#record.set([candidates.address, 0, this.#point.byteOffset, WARPS[warp]]);
    this.#address = this.#record.byteOffset;
    arena.view<Float64Array>(Float64Array, this.#address + 16, 2).set([scale, lift]);
  }

  aim(candidate: number): void {
    this.#record[1] = candidate;
    this.#candidates.decode(candidate, this.#point);
  }

  /** See `exactGaps`. `list` and `gaps` are addresses. */
  measure(
    rows: Vectors,
    start: number,
    list: number,
    first: number,
    count: number,
    gaps: number,
  ): number {
    return this.#kernels.exactGaps(this.#address, rows.address, start, list, first, count, gaps);
  }
}
