import { positions } from "../elements.ts";

/** Some of one candidate's pairs: the first `count` entries. The arrays are used again. */
export interface FoundPairs {
  count: number;
  rows: Uint32Array;
  losses: Float64Array;
}

export type PairVisitor = (candidate: number, pairs: FoundPairs) => void;

/**
 * An objective whose value is a constant less the sum of each row's least loss to a pick. Losses
 * are not negative, and are in the value's units. See pair-table.ts.
 */
export interface PairSource {
  /** Whether every loss is a whole number, which lets a bound be rounded up. */
  isWhole?: boolean;
  /** Each row's loss while nothing is picked. */
  unserved(): Float64Array;
  /**
   * Finds every pair of these candidates whose loss is below its row's cap. The candidates are in
   * ascending order, and each may be visited several times, with different rows.
   */
  scan(candidates: Uint32Array, caps: Float64Array, visit: PairVisitor): void;
}

export function roomForPairs(most: number): FoundPairs {
  return { count: 0, rows: new Uint32Array(most), losses: new Float64Array(most) };
}

/** What each of the first `size` candidates would save if each row's loss stood at its level. */
export function gainsBelow(source: PairSource, size: number, levels: Float64Array): Float64Array {
  const gains = new Float64Array(size);
  source.scan(positions(size), levels, (candidate, { count, rows, losses }) => {
    let gain = 0;
    for (let entry = 0; entry < count; entry++) gain += levels[rows[entry]] - losses[entry];
    gains[candidate] += gain;
  });
  return gains;
}
