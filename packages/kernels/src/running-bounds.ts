import type { Arena } from "./arena.ts";
import type { DemandState } from "./demand-state.ts";
import type { Kernels } from "./exports.ts";

/** Bounds on all the gains at once, from a symmetric matrix: see assembly/running-bounds.ts. */
export class RunningBounds {
  /** By candidate: the gain when the bounds were started, and what it has lost since. */
  readonly started: Float64Array;
  readonly lost: Float64Array;
  /** By slot: the cutoff that those sums stand at. */
  readonly #seen: Float32Array;
  readonly #changes: number;
  readonly #state: DemandState;
  readonly #kernels: Kernels;
  #hasStarted = false;

  constructor(arena: Arena, state: DemandState) {
    const slots = state.cutoff.length;
    this.#kernels = arena.kernels;
    this.#state = state;
    this.started = arena.array<Float64Array>(Float64Array, slots);
    this.lost = arena.array<Float64Array>(Float64Array, slots);
    this.#seen = arena.array<Float32Array>(Float32Array, slots);
    this.#changes = arena.reserve(slots * this.#kernels.changeBytes());
  }

  /** Makes the next update start afresh, which is due whenever cutoffs rise. */
  forget(): void {
    this.#hasStarted = false;
  }

  /** Catches up with the cutoffs. `matrix` has the codes of every slot to every slot. */
  update(matrix: number): void {
    const kernels = this.#kernels;
    const seen = this.#seen;
    // To start is to raise every cutoff from 0.
    if (!this.#hasStarted) for (const array of [this.started, this.lost, seen]) array.fill(0);
    const sums = this.#hasStarted ? this.lost : this.started;
    const count = kernels.listChanges(this.#state.address, seen.byteOffset, this.#changes);
    kernels.addChanges(matrix, seen.length, this.#changes, count, sums.byteOffset);
    this.#hasStarted = true;
  }
}
