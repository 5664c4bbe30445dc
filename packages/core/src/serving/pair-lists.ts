import { copyValues, positionOf } from "../elements.ts";
import { sum } from "../oracle.ts";
import { type FoundPairs, type PairSource, roomForPairs } from "./pair-source.ts";
import type { PairLists } from "./pair-table.ts";

/** A candidate takes about as much memory as this many pairs do. */
const PAIRS_PER_CANDIDATE = 3;
/** The first scan is small, since it only tells how many pairs a candidate has. */
const FIRST_SCAN = 16;
const SCAN_GROWTH = 128;

/** The lists of some candidates, in the same order. */
export interface Listed extends PairLists {
  candidates: Uint32Array;
}

/** Pairs as they are found are kept in chunks of at least this many. */
const CHUNK_PAIRS = 2 ** 16;

/** What one visit found: some pairs of a chunk. */
interface Run {
  candidate: number;
  chunk: FoundPairs;
  start: number;
  end: number;
}

/** The lists of the candidates, which are in ascending order, or nothing if they outgrow `room`. */
function listAll(
  source: PairSource,
  candidates: Uint32Array,
  caps: Float64Array,
  room: number,
): Listed | undefined {
  const runs: Run[] = [];
  let chunk = roomForPairs(0);
  let pairs = 0;
  const fits = (): boolean => pairs + PAIRS_PER_CANDIDATE * candidates.length <= room;
  source.scan(candidates, caps, (candidate, { count, rows, losses }) => {
    pairs += count;
    if (count === 0 || !fits()) return;
    if (chunk.count + count > chunk.rows.length) chunk = roomForPairs(Math.max(count, CHUNK_PAIRS));
    const start = chunk.count;
    copyValues(rows, 0, count, chunk.rows, start);
    copyValues(losses, 0, count, chunk.losses, start);
    chunk.count += count;
    runs.push({ candidate, chunk, start, end: chunk.count });
  });
  if (!fits()) return undefined;

  const offsets = new Uint32Array(candidates.length + 1);
  for (const { candidate, start, end } of runs) {
    offsets[positionOf(candidates, candidate) + 1] += end - start;
  }
  for (let list = 1; list < offsets.length; list++) offsets[list] += offsets[list - 1];
  const next = offsets.slice();
  const items = new Uint32Array(pairs);
  const losses = new Float64Array(pairs);
  for (const { candidate, chunk, start, end } of runs) {
    const list = positionOf(candidates, candidate);
    copyValues(chunk.rows, start, end, items, next[list]);
    copyValues(chunk.losses, start, end, losses, next[list]);
    next[list] += end - start;
  }
  return { candidates, offsets, items, losses };
}

export function joinLists(all: Listed[]): Listed {
  const lists = sum(all.map(({ candidates }) => candidates.length));
  const pairs = sum(all.map(({ items }) => items.length));
  const joined = {
    candidates: new Uint32Array(lists),
    offsets: new Uint32Array(lists + 1),
    items: new Uint32Array(pairs),
    losses: new Float64Array(pairs),
  };
  let first = 0;
  for (const { candidates, offsets, items, losses } of all) {
    const start = joined.offsets[first];
    joined.candidates.set(candidates, first);
    joined.items.set(items, start);
    joined.losses.set(losses, start);
    for (let list = 1; list < offsets.length; list++) {
      joined.offsets[first + list] = start + offsets[list];
    }
    first += candidates.length;
  }
  return joined;
}

/** The room that some lists take, in pairs. */
export function sizeOfLists(all: Listed[]): number {
  return sum(
    all.map(({ candidates, items }) => items.length + PAIRS_PER_CANDIDATE * candidates.length),
  );
}

/**
 * Lists the pairs below the caps for as many of the first candidates as fit in `room` pairs. The
 * lists come in parts, which are joined only once, where they are used.
 */
export function listPairs(
  source: PairSource,
  wanted: ArrayLike<number>,
  caps: Float64Array,
  room: number,
): Listed[] {
  const order = Uint32Array.from(wanted);
  const parts: Listed[] = [];
  let done = 0;
  let used = 0;
  for (let count = FIRST_SCAN; done < order.length && count > 0; ) {
    const part = listAll(source, order.slice(done, done + count).sort(), caps, room - used);
    if (!part) {
      count = Math.floor(Math.min(count, order.length - done) / 2);
      continue;
    }
    parts.push(part);
    done += part.candidates.length;
    used += sizeOfLists([part]);
    // It aims below what seems to fit, since a scan that overflows is wasted.
    const fitting = ((room - used) * done) / used;
    const isWorthIt = fitting >= Math.min(order.length - done, done / 4);
    count = isWorthIt ? Math.min(SCAN_GROWTH * done, Math.ceil(0.8 * fitting)) : 0;
  }
  return parts;
}
