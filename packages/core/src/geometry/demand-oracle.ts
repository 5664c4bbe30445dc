// The oracle of an objective that sums over demand rows.
//
// It has two ways to value a candidate. A bound is cheap, and comes from the screen's 16-bit lower
// bounds on distances. A gain is exact: it is measured in float64, on the few rows that the screen
// could not rule out. Optimizers rank by bounds and pick by gains, so no pick depends on the
// screen's rounding. Before the first pick no row can be ruled out, but where distances are
// quadratic, moments then bound every gain without a look at the pairs.
import {
  type CandidateHeap,
  DemandState,
  ExactSum,
  Measurement,
  type Vectors,
} from "@greedi/kernels";
import type { Bounds, Oracle } from "../oracle.ts";
import { MomentSums, totalDistances } from "./moments.ts";
import type { PairDistances } from "./pair-distances.ts";
import { ScreenedBounds } from "./screened-bounds.ts";

/** Covers float64 rounding in a gain taken from moments, as a share of the most it could be. */
const MOMENT_MARGIN = 5e-12;
/** Covers the rounding of the mean to float64, which matters for data far from the origin. */
const MEAN_MARGIN = 1e-15;
const NO_CANDIDATE = -1;

/** How a demand row values a candidate: by its weight × clamp(cutoff − distance, 0, capacity). */
export interface RowRule {
  /** Multiplies the sum over the rows. */
  scale: number;
  /** Each row's cutoff before any pick. Default: the space's `maxDistance`. */
  cutoffs?(vectors: Vectors): Float64Array;
  /** With it, picks use up each row's capacity. Without it, they lower the row's cutoff. */
  capacities?(vectors: Vectors): Float64Array;
}

interface Snapshot {
  cutoff: Float64Array;
  capacity?: Float64Array;
  owner: Int32Array;
  picks: number;
}

interface Valued {
  candidate: number;
  gain: number;
  measurement: Measurement;
}

function beforeAnyPick(pairs: PairDistances, { cutoffs, capacities }: RowRule): Snapshot {
  const { slots, space } = pairs;
  const cutoff = new Float64Array(slots);
  const capacity = capacities && new Float64Array(slots);
  for (const block of pairs.blocks) {
    const { start, count } = block;
    if (cutoffs) cutoff.set(pairs.withVectors(block, cutoffs), start);
    else cutoff.fill(space.maxDistance, start, start + count);
    if (capacities) capacity?.set(pairs.withVectors(block, capacities), start);
  }
  // A row at exactly `maxDistance` from every pick gains nothing, yet belongs to the first of them.
  const owner = new Int32Array(slots).fill(cutoffs ? -1 : 0);
  return { cutoff, capacity, owner, picks: 0 };
}

/** Writes a bound on each candidate's gain, for when every row's cutoff is `maxDistance`. */
function boundFromMoments(pairs: PairDistances, scale: number, bounds: Float64Array): void {
  const { space, candidates } = pairs;
  const { maxDistance } = space;
  const moments = space.arena.scoped(() => {
    const sums = new MomentSums(space);
    for (const block of pairs.blocks) {
      const weights = pairs.weights.subarray(block.start, block.start + block.count);
      pairs.withVectors(block, (vectors) => sums.add(vectors, weights));
    }
    return sums.finish();
  });
  const meanError = MEAN_MARGIN * Math.sqrt(space.squaredLength(moments.mean) * maxDistance);
  const most = moments.weight * ((1 + MOMENT_MARGIN) * maxDistance + meanError);
  const totals = totalDistances(space, candidates, moments);
  for (let row = 0; row < totals.length; row++) bounds[row] = scale * (most - totals[row]);
}

export class DemandOracle implements Oracle, Bounds {
  readonly bounds: Bounds = this;
  readonly batch: number;
  /** It has an entry for each slot of the pairs. */
  readonly state: DemandState;
  readonly #pairs: PairDistances;
  readonly #screened: ScreenedBounds;
  readonly #start: Snapshot;
  readonly #scale: number;
  readonly #startsFromMaxDistance: boolean;
  /** Room for the bounds before any pick, where moments give them, and whether they are in it. */
  readonly #firstBounds?: Float64Array;
  #knowsFirstBounds = false;
  /** The best and the latest measured since the last pick. One is nearly always the next pick. */
  #best: Valued;
  #latest: Valued;
  #picks = 0;

  constructor(pairs: PairDistances, rule: RowRule) {
    const { slots, space } = pairs;
    const { arena } = space;
    this.#pairs = pairs;
    this.#scale = rule.scale * pairs.weightUnit;
    this.#startsFromMaxDistance = !rule.cutoffs && !rule.capacities;
    if (space.isQuadratic && !rule.cutoffs) {
      this.#firstBounds = arena.array(Float64Array, pairs.candidates.count);
    }
    this.#start = beforeAnyPick(pairs, rule);
    const hasCapacity = rule.capacities !== undefined;
    this.state = new DemandState(arena, pairs.weights, pairs.screenPerDistance, hasCapacity);
    this.#best = { candidate: NO_CANDIDATE, gain: 0, measurement: new Measurement(arena, slots) };
    this.#latest = { ...this.#best, measurement: new Measurement(arena, slots) };
    this.#screened = new ScreenedBounds(pairs, this.state, this.#scale);
    this.batch = this.#screened.batch;
    this.reset();
  }

  reset(): void {
    this.#restore(this.#start);
  }

  save(): () => void {
    const { cutoff, capacity, owner } = this.state;
    const snapshot = {
      cutoff: cutoff.slice(),
      capacity: capacity?.slice(),
      owner: owner.slice(),
      picks: this.#picks,
    };
    return () => this.#restore(snapshot);
  }

  gain(candidate: number): number {
    return this.#value(candidate).gain;
  }

  firstLoss(candidate: number): number | undefined {
    if (this.#picks > 0 || !this.#startsFromMaxDistance) return undefined;
    const { measurement } = this.#value(candidate);
    const { weights } = this.#pairs;
    const total = new ExactSum();
    for (let entry = 0; entry < measurement.count; entry++) {
      total.add(weights[measurement.slotAt(entry)] * measurement.distances[entry]);
    }
    return total.value;
  }

  add(candidate: number): void {
    this.state.apply(this.#value(candidate).measurement, this.#picks);
    this.#screened.cutoffsFell();
    this.#picks++;
    this.#forgetGains();
  }

  isReady(candidate: number): boolean {
    const hasFirstBound = this.#picks === 0 && this.#firstBounds !== undefined;
    return hasFirstBound || this.#screened.isReady(candidate);
  }

  prepare(candidates: ArrayLike<number>): void {
    this.#screened.prepare(candidates);
  }

  of(candidate: number): number {
    if (this.#picks === 0) this.#giveFirstBounds();
    return this.#screened.of(candidate);
  }

  tighten(heap: CandidateHeap, stamp: number, floor: number, divisors?: Float64Array): void {
    if (this.#picks === 0) this.#giveFirstBounds();
    this.#screened.tighten(heap, stamp, floor, divisors);
  }

  ofAll(candidates: number[]): number {
    return this.#screened.ofAll(candidates);
  }

  #restore({ cutoff, capacity, owner, picks }: Snapshot): void {
    this.state.restore(cutoff, owner, capacity);
    this.#screened.cutoffsRose();
    this.#picks = picks;
    this.#forgetGains();
  }

  #forgetGains(): void {
    this.#screened.give(undefined);
    this.#best.candidate = NO_CANDIDATE;
    this.#latest.candidate = NO_CANDIDATE;
  }

  #giveFirstBounds(): void {
    if (!this.#firstBounds) return;
    if (!this.#knowsFirstBounds) boundFromMoments(this.#pairs, this.#scale, this.#firstBounds);
    this.#knowsFirstBounds = true;
    this.#screened.give(this.#firstBounds);
  }

  /** Equal rows have equal bounds and so come up in a run, which costs one measurement. */
  #holds(known: Valued, candidate: number): boolean {
    if (known.candidate === NO_CANDIDATE) return false;
    return this.#pairs.candidates.areEqual(known.candidate, candidate);
  }

  #value(candidate: number): Valued {
    const best = this.#best;
    const latest = this.#latest;
    if (this.#holds(best, candidate)) return best;
    if (this.#holds(latest, candidate)) return latest;
    const isLatestBetter = latest.candidate !== NO_CANDIDATE && latest.gain > best.gain;
    if (best.candidate === NO_CANDIDATE || isLatestBetter) {
      this.#best = latest;
      this.#latest = best;
    }
    const valued = this.#latest;
    this.#screened.list(candidate, valued.measurement);
    this.#pairs.measure(candidate, valued.measurement);
    valued.candidate = candidate;
    valued.gain = this.#scale * this.state.gain(valued.measurement);
    return valued;
  }
}
