// Raises the Lagrangian bound by the volume algorithm (Barahona and Anbil, 2000).
//
// The relaxation's picks serve some rows several times and others not at all. Raising the
// multipliers of the unserved rows, and lowering those of the others, tends to raise the bound.
// Plain steps of that kind zigzag, so the direction here is a running average of them, and each
// step starts from the best multipliers so far. The same average of the picks tells how much of
// each candidate the best fractional selection takes.
import { sum } from "../oracle.ts";
import type { PairTable } from "../serving/pair-table.ts";
import type { Relaxation, Relaxed } from "./relaxation.ts";

/** The weight of the latest step in the running averages. */
const LATEST_WEIGHT = 0.2;
/** A step's length is a factor times the one that would close the gap if the bound were linear. */
const FIRST_FACTOR = 0.03;
const MOST_FACTOR = 2;
const GROWTH = 1.1;
const SHRINKAGE = 0.66;
/** The factor shrinks after this many steps in a row that did not raise the bound. */
const PATIENCE = 6;

export class VolumeAscent {
  /** The best so far, with their gains and their relaxed picks. */
  multipliers: Float64Array;
  gains: Float64Array;
  best: Relaxed;
  /** The running average of each candidate's share in the relaxed picks. */
  readonly shares: Float64Array;
  readonly #table: PairTable;
  readonly #relax: Relaxation;
  /** Rows of larger loss take longer steps, by these factors. */
  readonly #scales: Float64Array;
  /** For each row: 1 less how often it is served, on average and in the last step. */
  readonly #direction: Float64Array;
  readonly #shortfall: Float64Array;
  #trial: Float64Array;
  #trialGains: Float64Array;
  #factor = FIRST_FACTOR;
  #failures = 0;

  constructor(table: PairTable, relax: Relaxation, start: Float64Array, scales: Float64Array) {
    const { caps, candidates } = table;
    this.#table = table;
    this.#relax = relax;
    this.#scales = scales;
    this.multipliers = start.map((multiplier, row) => Math.min(multiplier, caps[row]));
    this.gains = new Float64Array(candidates);
    this.shares = new Float64Array(candidates);
    this.#direction = new Float64Array(caps.length);
    this.#shortfall = new Float64Array(caps.length);
    this.#trial = new Float64Array(caps.length);
    this.#trialGains = new Float64Array(candidates);
    this.best = this.#evaluate(this.multipliers, this.gains);
    this.#average(this.best, 1);
  }

  /** `goal` is an objective that some picks reach. */
  step(goal: number): void {
    this.#move(goal);
    const relaxed = this.#evaluate(this.#trial, this.#trialGains);
    const isStillUphill = this.#average(relaxed, LATEST_WEIGHT) >= 0;
    // A cover's bound stays at 0 until the multipliers are high enough, so any step is progress.
    if (relaxed.bound > this.best.bound || this.best.rate === 0) {
      this.best = relaxed;
      [this.multipliers, this.#trial] = [this.#trial, this.multipliers];
      [this.gains, this.#trialGains] = [this.#trialGains, this.gains];
      if (isStillUphill) this.#factor = Math.min(MOST_FACTOR, GROWTH * this.#factor);
      this.#failures = 0;
    } else if (++this.#failures % PATIENCE === 0) {
      this.#factor *= SHRINKAGE;
    }
  }

  #move(goal: number): void {
    const { multipliers, best } = this;
    const { caps } = this.#table;
    const direction = this.#direction;
    const scales = this.#scales;
    let slope = 0;
    for (let row = 0; row < caps.length; row++) {
      const canMove = direction[row] > 0 ? multipliers[row] < caps[row] : multipliers[row] > 0;
      if (canMove) slope += scales[row] * direction[row] ** 2;
    }
    // A cover's bound of 0 has no rate, so the whole gap stands for the whole of the caps.
    const gap = best.rate > 0 ? (goal - best.bound) / best.rate : sum(scales);
    const length = slope > 0 ? (this.#factor * gap) / slope : 0;
    for (let row = 0; row < caps.length; row++) {
      const moved = multipliers[row] + length * scales[row] * direction[row];
      this.#trial[row] = moved > 0 ? Math.min(moved, caps[row]) : 0;
    }
  }

  #evaluate(multipliers: Float64Array, gains: Float64Array): Relaxed {
    const { offsets, items, losses } = this.#table.byCandidate;
    this.#table.gainsBelow(multipliers, gains);
    const relaxed = this.#relax(gains, sum(multipliers));
    const shortfall = this.#shortfall.fill(1);
    for (const [place, pick] of relaxed.picks.entries()) {
      const share = relaxed.shares[place];
      for (let at = offsets[pick]; at < offsets[pick + 1]; at++) {
        if (losses[at] <= multipliers[items[at]]) shortfall[items[at]] -= share;
      }
    }
    return relaxed;
  }

  /** Takes the last evaluation into the averages. Returns its slope along the old direction. */
  #average({ picks, shares: latest }: Relaxed, weight: number): number {
    const { shares } = this;
    const direction = this.#direction;
    const shortfall = this.#shortfall;
    let slope = 0;
    for (let row = 0; row < direction.length; row++) {
      slope += this.#scales[row] * direction[row] * shortfall[row];
      direction[row] += weight * (shortfall[row] - direction[row]);
    }
    for (let candidate = 0; candidate < shares.length; candidate++) shares[candidate] *= 1 - weight;
    for (const [place, pick] of picks.entries()) shares[pick] += weight * latest[place];
    return slope;
  }
}
