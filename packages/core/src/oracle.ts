import { CandidateHeap, ExactSum } from "@greedi/kernels";

/**
 * What an optimizer takes of the arena for each candidate: a place in its heap, a divisor, and a
 * passing total.
 */
export const OPTIMIZER_BYTES: number = CandidateHeap.BYTES_PER_CANDIDATE + 16;

/**
 * A submodular function over a fixed list of candidates, which are named by position, and the set
 * chosen so far.
 */
export interface Oracle {
  /** What adding the candidate would add to the value. */
  gain(candidate: number): number;
  /** A shortcut for asking many candidates in turn. Each gain goes to its candidate's place. */
  gains?(candidates: ArrayLike<number>, out: Float64Array): void;
  add(candidate: number): void;
  /**
   * Where a first gain is a large constant less a loss, which may round away: a number in
   * proportion to that loss, to rank equal first gains by. Undefined once anything is chosen.
   */
  firstLoss?(candidate: number): number | undefined;
  /** Empties the chosen set. */
  reset(): void;
  /** Returns a function that takes back all that is added from now on, until the next `reset`. */
  save?(): () => void;
  /**
   * Where the value is a constant less a loss: that loss, in the value's units. It keeps its digits
   * however large the constant is.
   */
  deficit?(): number;
  /** Where upper bounds come far cheaper than gains. */
  bounds?: Bounds;
  /** Where each row of the demand belongs to its nearest pick. */
  clustering?: Clustering;
}

export interface Bounds {
  /** How many candidates are best handled at once. */
  batch: number;
  /** Whether `of` is cheap for this candidate now. */
  isReady(candidate: number): boolean;
  /** Makes up to `batch` candidates ready, until the next call. */
  prepare(candidates: ArrayLike<number>): void;
  /** At least the candidate's gain. */
  of(candidate: number): number;
  /**
   * A shortcut for lazy Greedy's inner loop. While the top of the heap is ready, reaches the floor
   * and has an earlier stamp, it lowers the top's key to its bound over its divisor, and stamps it.
   * All the arrays are of the arena.
   */
  tighten?(heap: CandidateHeap, stamp: number, floor: number, divisors?: Float64Array): void;
  /** At least what these candidates add together. */
  ofAll?(candidates: number[]): number;
}

export interface Clustering {
  /** The clusters of `count` picks, from the `add` numbered `first` on. */
  clusters(first: number, count: number): Clusters;
  /** For each demand row: the distance to its nearest pick. */
  distances(): Float64Array;
}

export interface Clusters {
  /**
   * For each demand row: which of the picks is its nearest, or a negative number if none of them
   * is.
   */
  owners: Int32Array;
  /** For each cluster: how many rows it has, and their total weight. */
  sizes: Float64Array;
  weights: Float64Array;
  /** The weighted sum of all the rows' distances. */
  distance: number;
  /** The largest distance of a row whose weight is not 0. */
  largest: number;
  /** The rows that none of the picks, nor an earlier one, can serve. Default: 0. */
  unserved?: number;
}

/** Visits candidates in order, each one ready when its turn comes. */
export function forEachReady(
  oracle: Oracle,
  candidates: ArrayLike<number>,
  visit: (candidate: number) => void,
): void {
  const { bounds } = oracle;
  for (let i = 0; i < candidates.length; i++) {
    if (bounds && !bounds.isReady(candidates[i])) {
      const end = Math.min(i + bounds.batch, candidates.length);
      bounds.prepare(Array.prototype.slice.call(candidates, i, end));
    }
    visit(candidates[i]);
  }
}

/** Adds the candidates in order, and returns their gains. */
export function addAll(oracle: Oracle, candidates: ArrayLike<number>): number[] {
  const gains: number[] = [];
  forEachReady(oracle, candidates, (candidate) => {
    gains.push(oracle.gain(candidate));
    oracle.add(candidate);
  });
  return gains;
}

/** Writes an upper bound on each candidate's gain to its place in `out`. */
export function boundGains(oracle: Oracle, candidates: ArrayLike<number>, out: Float64Array): void {
  const { bounds } = oracle;
  if (!bounds) {
    if (oracle.gains) oracle.gains(candidates, out);
    else
      for (let i = 0; i < candidates.length; i++) out[candidates[i]] = oracle.gain(candidates[i]);
    return;
  }
  const waiting: number[] = [];
  const bound = (candidate: number): void => {
    out[candidate] = bounds.of(candidate);
  };
  for (let i = 0; i < candidates.length; i++) {
    if (bounds.isReady(candidates[i])) bound(candidates[i]);
    else waiting.push(candidates[i]);
  }
  forEachReady(oracle, waiting, bound);
}

export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** A sum that does not depend on the order of its terms. */
export function exactTotal(values: ArrayLike<number>): number {
  const total = new ExactSum();
  for (let i = 0; i < values.length; i++) total.add(values[i]);
  return total.value;
}
