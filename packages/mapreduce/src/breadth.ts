// How far `--algorithm neighbours` searches. Both the plan and its estimate go by this.
import type { Breadth } from "@greedi/core";

/** A row lists this many times the number of candidates for each pick, and at least so many. */
const NEIGHBOURS_PER_SHARE = 1.2;
const FEWEST_NEIGHBOURS = 32;
/** It looks at this many times the candidates that it lists, and at least so many. */
const SEEN_PER_NEIGHBOUR = 12;
const FEWEST_SEEN = 2560;
/** If the lists would have more pairs than this for each candidate, only a sample gets lists. */
const PAIRS_PER_CANDIDATE = 80;
/** This many pairs take no time to speak of, so a small job gets longer lists. */
const CHEAP_PAIRS = 2e6;
/** What a pair costs a mapper: twice over while it searches, then as a list, and then as a blob. */
const BYTES_PER_PAIR = 28;
const MEMORY_SHARE = 0.4;

export interface Shape {
  candidates: number;
  /** The represented rows, and the most of them in one task. */
  rows: number;
  blockRows: number;
  picks: number;
  memory: number;
}

/** `rate` is the share of the rows that get a list. */
export function breadthOf(shape: Shape): Breadth & { rate: number } {
  const { candidates, rows, blockRows, picks, memory } = shape;
  const fittingPerRow = (MEMORY_SHARE * memory) / BYTES_PER_PAIR / blockRows;
  const cheapPerRow = Math.min(CHEAP_PAIRS / rows, fittingPerRow);
  const needed = Math.max(FEWEST_NEIGHBOURS, (NEIGHBOURS_PER_SHARE * candidates) / picks);
  const neighbours = Math.min(candidates, Math.floor(Math.max(needed, cheapPerRow)));
  const affordable = Math.max(cheapPerRow, PAIRS_PER_CANDIDATE * Math.max(1, candidates / rows));
  return {
    neighbours,
    seen: Math.max(FEWEST_SEEN, SEEN_PER_NEIGHBOUR * neighbours),
    rate: Math.min(1, Math.min(affordable, fittingPerRow) / neighbours),
  };
}
