// Facility location on near pairs alone: a row gains from a pick only if that is in its list.
//
// Lists are stored by row, but Greedy asks by candidate, so the oracle holds the pairs turned
// around. If they do not all fit in memory, it holds those of the best candidates only. Greedy then
// runs until no gain among those beats the best of the others, and the lists are read again for the
// next best. Gains only fall, so the picks are Greedy's on all the pairs. And a pair that no longer
// beats its row's level is dropped for good, so that each reading has fewer to hold.
import { inHugePages } from "@greedi/kernels";
import type { Constraint } from "../constraints/constraint.ts";
import {
  type GreedyOptions,
  lazyGreedy,
  POSITIVE,
  type Run,
  stopOf,
} from "../optimizers/greedy.ts";
import { without } from "../optimizers/problem.ts";
import type { Oracle } from "../oracle.ts";
import type { NeighbourLists } from "./neighbour-lists.ts";

/** A pair is held as its row and its distance. */
export const HELD_PAIR_BYTES = 8;
const NOT_HELD = 0xffffffff;

/** The lists of all the rows, which are read part by part. */
export interface StoredLists {
  rows: number;
  pairs: number;
  parts(): Iterable<NeighbourLists>;
}

export class NeighbourOracle implements Oracle {
  readonly #stored: StoredLists;
  readonly #scale: number;
  /** By row. */
  readonly #firstLevels: Float32Array;
  readonly #levels: Float32Array;
  readonly #weights: Float64Array;
  /** By candidate: its gain and its pairs that counted at the last scan, and where they are. */
  readonly #scannedGains: Float64Array;
  readonly #counts: Uint32Array;
  readonly #starts: Uint32Array;
  /** Two views of the held pairs: a row at each even place, and then its distance. */
  readonly #heldRows: Uint32Array;
  readonly #heldDistances: Float32Array;
  /** Whether every pair is held, which is then never read again. */
  readonly #holdsAll: boolean;

  /** `room` is the most pairs to hold, and `scale` multiplies every gain. */
  constructor(stored: StoredLists, candidates: number, room: number, scale: number) {
    this.#stored = stored;
    this.#scale = scale;
    this.#firstLevels = new Float32Array(stored.rows);
    this.#levels = new Float32Array(stored.rows);
    this.#weights = new Float64Array(stored.rows);
    this.#scannedGains = new Float64Array(candidates);
    this.#counts = new Uint32Array(candidates);
    this.#starts = new Uint32Array(candidates).fill(NOT_HELD);
    // One candidate may be in every row's list.
    this.#heldRows = inHugePages(
      new Uint32Array(2 * Math.min(stored.pairs, Math.max(room, stored.rows))),
    );
    this.#heldDistances = new Float32Array(this.#heldRows.buffer);
    this.#holdsAll = 2 * stored.pairs <= this.#heldRows.length;
    this.#read((lists, first) => {
      this.#firstLevels.set(lists.levels, first);
      this.#levels.set(lists.levels, first);
      this.#weights.set(lists.weights, first);
      if (this.#holdsAll) this.#scanPart(lists, first);
    });
    if (this.#holdsAll) this.#hold(this.#counts.map((_, candidate) => candidate));
  }

  /** For a candidate that is not held, it is the gain at the last scan. */
  gain(candidate: number): number {
    const start = this.#starts[candidate];
    if (start === NOT_HELD) return this.#scale * this.#scannedGains[candidate];
    const rows = this.#heldRows;
    const distances = this.#heldDistances;
    const levels = this.#levels;
    const weights = this.#weights;
    let total = 0;
    for (let at = 2 * start, end = at + 2 * this.#counts[candidate]; at < end; at += 2) {
      const row = rows[at];
      const fall = levels[row] - distances[at + 1];
      // This is twice the fall if that is positive, and else 0. A branch here is hard to predict.
      total += weights[row] * (fall + Math.abs(fall));
    }
    return this.#scale * (total / 2);
  }

  add(candidate: number): void {
    const start = this.#starts[candidate];
    if (start === NOT_HELD) return;
    const levels = this.#levels;
    for (let at = 2 * start, end = at + 2 * this.#counts[candidate]; at < end; at += 2) {
      const row = this.#heldRows[at];
      levels[row] = Math.min(levels[row], this.#heldDistances[at + 1]);
    }
  }

  reset(): void {
    this.#levels.set(this.#firstLevels);
  }

  /** Greedy, for an oracle that is this one or is built on it. */
  readonly greedy = (oracle: Oracle, constraint: Constraint, options: GreedyOptions): Run => {
    if (this.#holdsAll) return lazyGreedy(oracle, constraint, options);
    const { size, divisors, floor = POSITIVE } = options;
    const ranks = new Float64Array(size);
    let picks: number[] = [];
    let gains: number[] = [];
    let { among } = options;
    let hasRefused = false;
    while (!constraint.isFull?.()) {
      this.#scan();
      const allowed = among.filter((candidate) => constraint.allows(candidate));
      hasRefused ||= allowed.length < among.length;
      for (const each of allowed) ranks[each] = oracle.gain(each) / (divisors?.[each] ?? 1);
      among = allowed.filter((candidate) => ranks[candidate] >= floor);
      if (among.length === 0) break;
      const ranked = among.slice().sort((a, b) => ranks[b] - ranks[a] || a - b);
      const held = this.#hold(ranked);
      const bar = held < ranked.length ? ranks[ranked[held]] : floor;
      const stage = { ...options, among: ranked.slice(0, held).sort(), floor: bar };
      const run = lazyGreedy(oracle, constraint, stage);
      picks = picks.concat(run.picks);
      gains = gains.concat(run.gains);
      hasRefused ||= run.stop === "constraint";
      if (held === ranked.length) break;
      among = without(among, run.picks);
    }
    return {
      picks,
      gains,
      stop: stopOf(constraint, hasRefused, options.among.length - picks.length),
    };
  };

  #read(visit: (lists: NeighbourLists, firstRow: number) => void): void {
    let first = 0;
    for (const lists of this.#stored.parts()) {
      visit(lists, first);
      first += lists.levels.length;
    }
  }

  /** Takes every candidate's gain, and counts its pairs that beat their rows' levels. */
  #scan(): void {
    this.#scannedGains.fill(0);
    this.#counts.fill(0);
    this.#starts.fill(NOT_HELD);
    this.#read((lists, first) => this.#scanPart(lists, first));
  }

  #scanPart({ offsets, candidates, distances, weights }: NeighbourLists, first: number): void {
    const gains = this.#scannedGains;
    const counts = this.#counts;
    for (let row = 0; row < weights.length; row++) {
      const level = this.#levels[first + row];
      for (let entry = offsets[row], end = offsets[row + 1]; entry < end; entry++) {
        if (distances[entry] >= level) continue;
        gains[candidates[entry]] += weights[row] * (level - distances[entry]);
        counts[candidates[entry]]++;
      }
    }
  }

  /** After a scan: holds the pairs of as many of these as fit, in turn, and says how many did. */
  #hold(wanted: Uint32Array): number {
    const room = this.#heldRows.length / 2;
    let held = 0;
    for (let used = 0; held < wanted.length && used + this.#counts[wanted[held]] <= room; held++) {
      this.#starts[wanted[held]] = used;
      used += this.#counts[wanted[held]];
    }
    const next = this.#starts.slice();
    this.#read((lists, first) => this.#holdPart(lists, first, next));
    return held;
  }

  #holdPart(lists: NeighbourLists, first: number, next: Uint32Array): void {
    const { offsets, candidates, distances } = lists;
    const heldRows = this.#heldRows;
    const heldDistances = this.#heldDistances;
    for (let row = 0; row < lists.levels.length; row++) {
      const level = this.#levels[first + row];
      for (let entry = offsets[row], end = offsets[row + 1]; entry < end; entry++) {
        const candidate = candidates[entry];
        if (distances[entry] >= level || next[candidate] === NOT_HELD) continue;
        const at = 2 * next[candidate]++;
        heldRows[at] = first + row;
        heldDistances[at + 1] = distances[entry];
      }
    }
  }
}
