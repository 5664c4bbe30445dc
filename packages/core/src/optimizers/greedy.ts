import { type Arena, CandidateHeap, copyBytes } from "@greedi/kernels";
import type { Constraint } from "../constraints/constraint.ts";
import { positions } from "../elements.ts";
import { type Bounds, boundGains, type Oracle } from "../oracle.ts";
import type { Stop } from "./solution.ts";

export interface GreedyOptions {
  /** The oracle's. A run borrows `OPTIMIZER_BYTES` of it for each candidate. */
  arena: Arena;
  /** The candidates to choose from. */
  among: Uint32Array;
  /** One more than the highest position. */
  size: number;
  /** Rank by gain divided by these. */
  divisors?: Float64Array;
  /** Stop when the best rank falls below this. Default: `POSITIVE`. */
  floor?: number;
  /** Upper bounds on the gains, if known already, which saves the first pass. */
  ceilings?: Float64Array;
}

/** Picks in order, and their gains. */
export interface Picks {
  picks: number[];
  gains: number[];
}

export interface Run extends Picks {
  stop: Stop;
}

/** Extends the set that the oracle and the constraint hold. */
export type Optimizer = (oracle: Oracle, constraint: Constraint, options: GreedyOptions) => Run;

/** Why a run ended, with `left` candidates not picked. */
export function stopOf(constraint: Constraint, hasRefused: boolean, left: number): Stop {
  if (constraint.isFull?.()) return "k";
  if (left === 0) return "out-of-candidates";
  return hasRefused ? "constraint" : "no-gain";
}

export const POSITIVE: number = Number.MIN_VALUE;

/** How many entries deep, per candidate wanted, to look for others that need preparing. */
const SEARCH_DEPTH = 4;

/**
 * Stamps tell when a key was last set: 2s to a bound in step s, and 2s + 1 to a true gain. Steps
 * count from 1.
 */
const STALE = 0;
const FIRST_BOUND = 2;

/** One run. It is a class because closures made for each run would each be compiled anew. */
class LazyRun {
  readonly #oracle: Oracle;
  readonly #constraint: Constraint;
  readonly #divisors?: Float64Array;
  readonly #heap: CandidateHeap;
  /** The stamp of a bound from this step. */
  #bounded = FIRST_BOUND;
  #hasRefused = false;

  constructor(
    oracle: Oracle,
    constraint: Constraint,
    { arena, among, size, divisors, ceilings }: GreedyOptions,
  ) {
    const heap = new CandidateHeap(arena, among, size);
    const { keys } = heap;
    this.#oracle = oracle;
    this.#constraint = constraint;
    this.#divisors = divisors && arena.point(size, divisors);
    this.#heap = heap;
    if (ceilings) copyBytes(ceilings, keys);
    else if (oracle.bounds) keys.fill(Number.POSITIVE_INFINITY);
    else boundGains(oracle, among, keys);
    if (divisors) for (const candidate of among) keys[candidate] /= divisors[candidate];
    heap.start(ceilings || oracle.bounds ? STALE : FIRST_BOUND + 1);
  }

  run(floor: number, candidates: number): Run {
    const chosen: Picks = { picks: [], gains: [] };
    while (this.#findBest(floor)) {
      const pick = chosen.picks.length === 0 ? this.#popFirst() : this.#heap.pop();
      chosen.picks.push(pick);
      chosen.gains.push(this.#divisors ? this.#oracle.gain(pick) : this.#heap.keys[pick]);
      this.#oracle.add(pick);
      this.#constraint.add(pick);
      this.#bounded += 2;
      if (this.#constraint.isFull?.()) break;
    }
    const left = candidates - chosen.picks.length;
    return { ...chosen, stop: stopOf(this.#constraint, this.#hasRefused, left) };
  }

  #allows(candidate: number): boolean {
    const isAllowed = this.#constraint.allows(candidate);
    if (!isAllowed) this.#hasRefused = true;
    return isAllowed;
  }

  /** Among first gains that rounding has made equal, it takes the one with the least loss. */
  #popFirst(): number {
    const heap = this.#heap;
    const leader = heap.pop();
    let leastLoss = this.#oracle.firstLoss?.(leader);
    if (leastLoss === undefined) return leader;
    const tied = [leader];
    let best = leader;
    while (this.#findBest(heap.keys[leader])) {
      const rival = heap.pop();
      const loss = this.#oracle.firstLoss?.(rival) as number;
      tied.push(rival);
      if (loss >= leastLoss) continue;
      best = rival;
      leastLoss = loss;
    }
    for (const candidate of tied) if (candidate !== best) heap.push(candidate);
    return best;
  }

  /** Brings the best feasible candidate to the top, unless none reaches the floor. */
  #findBest(floor: number): boolean {
    const heap = this.#heap;
    const { keys, stamps } = heap;
    const bounded = this.#bounded;
    const { bounds } = this.#oracle;
    for (;;) {
      bounds?.tighten?.(heap, bounded, floor, this.#divisors);
      const { top } = heap;
      if (heap.isEmpty || !(keys[top] >= floor)) return false;
      if (!this.#allows(top)) heap.pop();
      else if (stamps[top] > bounded) return true;
      else if (!bounds || stamps[top] === bounded) {
        keys[top] = this.#rank(top, this.#oracle.gain(top));
        stamps[top] = bounded + 1;
        heap.settleTop();
      } else if (bounds.isReady(top)) {
        this.#tighten(top, bounds);
        heap.settleTop();
      } else this.#tightenBatch(bounds, floor);
    }
  }

  #rank(candidate: number, gain: number): number {
    return this.#divisors ? gain / this.#divisors[candidate] : gain;
  }

  #tighten(candidate: number, bounds: Bounds): void {
    const { keys, stamps } = this.#heap;
    keys[candidate] = Math.min(keys[candidate], this.#rank(candidate, bounds.of(candidate)));
    stamps[candidate] = this.#bounded;
  }

  /**
   * Preparing one candidate costs nearly as much as many, so those next in line that need it come
   * along.
   */
  #tightenBatch(bounds: Bounds, floor: number): void {
    const heap = this.#heap;
    if (bounds.batch >= heap.keys.length) {
      bounds.prepare(positions(heap.keys.length));
      return;
    }
    const unready: number[] = [];
    const ready: number[] = [];
    while (
      !heap.isEmpty &&
      unready.length < bounds.batch &&
      ready.length < SEARCH_DEPTH * bounds.batch
    ) {
      const candidate = heap.pop();
      if (heap.keys[candidate] < floor || !this.#allows(candidate)) continue;
      (bounds.isReady(candidate) ? ready : unready).push(candidate);
    }
    bounds.prepare(unready);
    for (const candidate of unready) this.#tighten(candidate, bounds);
    for (const candidate of [...ready, ...unready]) heap.push(candidate);
  }
}

/**
 * Greedy, with ties to the lowest position. Gains only fall, so an old gain is an upper bound, and
 * only the candidate on top needs a new one: first a cheap bound if the oracle has them, then its
 * true gain. It is picked if it stays on top.
 */
export const lazyGreedy: Optimizer = (oracle, constraint, options) =>
  constraint.isFull?.()
    ? { picks: [], gains: [], stop: "k" }
    : options.arena.scoped(() =>
        new LazyRun(oracle, constraint, options).run(
          options.floor ?? POSITIVE,
          options.among.length,
        ),
      );
