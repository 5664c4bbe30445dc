import { type CandidateHeap, DemandState, type Vectors } from "@greedi/kernels";
import { type Bounds, type Oracle, sum } from "../oracle.ts";
import type { Moments } from "../settings.ts";
import { MomentSums, similarityTotals } from "./moments.ts";
import type { PairDistances } from "./pair-distances.ts";
import { ScreenedBounds } from "./screened-bounds.ts";

/** Covers float64 rounding in a gain taken from moments, as a share of the most that it could be. */
const MOMENT_MARGIN = 5e-12;

/** How a row of the demand values a candidate: by clamp(cutoff − distance, 0, capacity). */
export interface RowRule {
  /** Multiplies the sum over the rows. */
  scale: number;
  /** Each row's cutoff before any pick. Default: the space's `maxDistance`. */
  cutoffs?(vectors: Vectors): Float64Array;
  /** With it, picks use up each row's capacity. Without it, they lower the row's cutoff to their distance. */
  capacities?(vectors: Vectors): Float64Array;
}

interface State {
  cutoff: Float64Array;
  capacity?: Float64Array;
  owner: Int32Array;
  picks: number;
}

interface Measurement {
  candidate: number;
  gain: number;
  count: number;
  list: Uint32Array;
  distances: Float64Array;
}

/**
 * An objective that sums over some demand rows. Bounds come from the 16-bit screen. Gains are exact: they are measured in
 * float64 on the few rows that the screen cannot rule out, so no pick depends on the screen's rounding.
 */
export class DemandOracle implements Oracle, Bounds {
  readonly bounds: Bounds = this;
  readonly batch: number;
  /** For each slot of the demand. */
  readonly state: DemandState;
  readonly #pairs: PairDistances;
  readonly #cache: ScreenedBounds;
  readonly #start: State;
  readonly #scale: number;
  /** Room for the bounds before any pick, where moments give them, and whether they are in it yet. */
  readonly #firstBounds?: Float64Array;
  #knowsFirstBounds = false;
  /** The best and the latest measurement since the last pick. One of them is nearly always the next pick. */
  #best: Measurement;
  #latest: Measurement;
  #picks = 0;

  constructor(pairs: PairDistances, rule: RowRule) {
    const { slots, space } = pairs;
    const { arena } = space;
    this.#pairs = pairs;
    this.#scale = rule.scale;
    if (space.isQuadratic && !rule.cutoffs)
      this.#firstBounds = arena.array(Float64Array, pairs.candidates.count);
    this.#start = {
      cutoff: new Float64Array(slots),
      capacity: rule.capacities && new Float64Array(slots),
      // A row at exactly `maxDistance` from every pick gains nothing, yet belongs to the first of them.
      owner: new Int32Array(slots).fill(rule.cutoffs ? -1 : 0),
      picks: 0,
    };
    this.state = new DemandState(
      arena,
      slots,
      pairs.screenPerDistance,
      rule.capacities !== undefined,
    );
    for (const block of pairs.blocks) {
      const { start, count } = block;
      this.state.weigh(block.weight, start, start + count);
      if (rule.cutoffs) this.#start.cutoff.set(pairs.withVectors(block, rule.cutoffs), start);
      else this.#start.cutoff.fill(space.maxDistance, start, start + count);
      if (rule.capacities)
        this.#start.capacity?.set(pairs.withVectors(block, rule.capacities), start);
    }
    [this.#best, this.#latest] = [0, 1].map(() => ({
      candidate: -1,
      gain: Number.NaN,
      count: 0,
      list: arena.array<Uint32Array>(Uint32Array, 2 * slots),
      distances: arena.array<Float64Array>(Float64Array, slots),
    }));
    this.#cache = new ScreenedBounds(pairs, this.state.screened, rule.scale);
    this.batch = this.#cache.batch;
    this.reset();
  }

  reset(): void {
    this.#restore(this.#start);
  }

  save(): () => void {
    const { cutoff, capacity, owner } = this.state;
    const saved = {
      cutoff: cutoff.slice(),
      capacity: capacity?.slice(),
      owner: owner.slice(),
      picks: this.#picks,
    };
    return () => this.#restore(saved);
  }

  gain(candidate: number): number {
    return this.#measure(candidate).gain;
  }

  add(candidate: number): void {
    const { list, distances, count } = this.#measure(candidate);
    this.state.apply(list, distances, count, this.#picks++);
    this.#cache.give(undefined);
    this.#best.candidate = this.#latest.candidate = -1;
  }

  isReady(candidate: number): boolean {
    return (this.#picks === 0 && this.#firstBounds !== undefined) || this.#cache.isReady(candidate);
  }

  prepare(candidates: ArrayLike<number>): void {
    this.#cache.prepare(candidates);
  }

  of(candidate: number): number {
    if (this.#picks === 0) this.#giveFirstBounds();
    return this.#cache.of(candidate);
  }

  tighten(heap: CandidateHeap, stamp: number, floor: number, divisors?: Float64Array): void {
    if (this.#picks === 0) this.#giveFirstBounds();
    this.#cache.tighten(heap, stamp, floor, divisors);
  }

  ofAll(candidates: number[]): number {
    return this.#cache.ofAll(candidates);
  }

  #restore({ cutoff, capacity, owner, picks }: State): void {
    this.state.restore(cutoff, owner, capacity);
    this.#cache.dropLists();
    this.#cache.give(undefined);
    this.#best.candidate = this.#latest.candidate = -1;
    this.#picks = picks;
  }

  #giveFirstBounds(): void {
    if (this.#firstBounds && !this.#knowsFirstBounds) this.#boundFromMoments(this.#firstBounds);
    this.#knowsFirstBounds = true;
    this.#cache.give(this.#firstBounds);
  }

  /** Before any pick every row counts in full, so moments give all the gains without a pass over the pairs. */
  #boundFromMoments(bounds: Float64Array): void {
    const { space, candidates } = this.#pairs;
    const scale = this.#scale;
    const moments = this.#demandMoments();
    // The mean is rounded to float64 too, which matters for data far from the origin.
    const meanError = 1e-15 * Math.sqrt(space.squaredLength(moments.mean) * space.maxDistance);
    const margin = moments.weight * (MOMENT_MARGIN * space.maxDistance + meanError);
    const totals = similarityTotals(space, candidates, moments);
    for (let row = 0; row < totals.length; row++)
      bounds[row] = scale * (totals[row] / space.similarityPerDistance + margin);
  }

  #demandMoments(): Moments {
    const { space, blocks } = this.#pairs;
    const isUnweighted = blocks.every(({ weight }) => weight === 1);
    if (isUnweighted && sum(blocks.map(({ count }) => count)) === space.extent.weight)
      return space.extent;
    return space.arena.scoped(() => {
      const sums = new MomentSums(space);
      for (const block of blocks)
        this.#pairs.withVectors(block, (vectors) => sums.add(vectors, block.weight));
      return sums.finish();
    });
  }

  /** Equal rows have equal bounds and so come up in a run, which costs one measurement. */
  #holds(known: Measurement, candidate: number): boolean {
    return known.candidate >= 0 && this.#pairs.candidates.areEqual(known.candidate, candidate);
  }

  #measure(candidate: number): Measurement {
    if (this.#holds(this.#best, candidate)) return this.#best;
    if (this.#holds(this.#latest, candidate)) return this.#latest;
    if (
      this.#best.candidate < 0 ||
      (this.#latest.candidate >= 0 && this.#latest.gain > this.#best.gain)
    ) {
      const beaten = this.#best;
      this.#best = this.#latest;
      this.#latest = beaten;
    }
    const measurement = this.#latest;
    const { list, distances } = measurement;
    const count = this.#cache.listOf(candidate, list.byteOffset);
    this.#pairs.measure(candidate, list, count, distances);
    measurement.candidate = candidate;
    measurement.count = count;
    measurement.gain = this.#scale * this.state.gain(list, distances, count);
    return measurement;
  }
}
