import { sum } from "../oracle.ts";
import type { PairSource } from "./pair-source.ts";
import type { PairLists } from "./pair-table.ts";

/** A candidate takes about as much memory as this many pairs do. */
export const PAIRS_PER_CANDIDATE = 3;
/** The first scan is small, since it only tells how many pairs a candidate has. */
const FIRST_SCAN = 16;
const SCAN_GROWTH = 128;

/** The lists of some candidates, in the same order. */
export interface Listed extends PairLists {
  candidates: Uint32Array;
}

/** Holds pairs in the order in which they are found. */
class PairBuffer {
  count = 0;
  owners = new Uint32Array(1024);
  rows = new Uint32Array(1024);
  losses = new Float64Array(1024);

  makeRoom(more: number): void {
    if (this.count + more <= this.rows.length) return;
    const grown = <T extends Uint32Array | Float64Array>(old: T): T => {
      const larger = new (old.constructor as new (length: number) => T)(2 * (this.count + more));
      larger.set(old);
      return larger;
    };
    this.owners = grown(this.owners);
    this.rows = grown(this.rows);
    this.losses = grown(this.losses);
  }
}

/** The lists of the candidates, which are in ascending order, or nothing if they outgrow `room`. */
function listAll(
  source: PairSource,
  candidates: Uint32Array,
  caps: Float64Array,
  room: number,
): Listed | undefined {
  const buffer = new PairBuffer();
  const sizes = new Uint32Array((candidates.at(-1) ?? 0) + 1);
  let size = PAIRS_PER_CANDIDATE * candidates.length;
  source.scan(candidates, caps, (candidate, { count, rows, losses }) => {
    size += count;
    if (size > room) return;
    sizes[candidate] += count;
    buffer.makeRoom(count);
    for (let entry = 0; entry < count; entry++) {
      buffer.owners[buffer.count] = candidate;
      buffer.rows[buffer.count] = rows[entry];
      buffer.losses[buffer.count++] = losses[entry];
    }
  });
  if (size > room) return undefined;

  const offsets = new Uint32Array(candidates.length + 1);
  const next = new Uint32Array(sizes.length);
  for (const [place, candidate] of candidates.entries()) {
    next[candidate] = offsets[place];
    offsets[place + 1] = offsets[place] + sizes[candidate];
  }
  const items = new Uint32Array(buffer.count);
  const losses = new Float64Array(buffer.count);
  for (let at = 0; at < buffer.count; at++) {
    const place = next[buffer.owners[at]]++;
    items[place] = buffer.rows[at];
    losses[place] = buffer.losses[at];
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
export function sizeOfLists({ candidates, items }: Listed): number {
  return items.length + PAIRS_PER_CANDIDATE * candidates.length;
}

/** Lists the pairs below the caps for as many of the first candidates as fit in `room` pairs. */
export function listPairs(
  source: PairSource,
  wanted: ArrayLike<number>,
  caps: Float64Array,
  room: number,
): Listed {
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
    used += sizeOfLists(part);
    // It aims below what seems to fit, since a scan that overflows is wasted.
    const fitting = ((room - used) * done) / used;
    const isWorthIt = fitting >= Math.min(order.length - done, done / 4);
    count = isWorthIt ? Math.min(SCAN_GROWTH * done, Math.ceil(0.8 * fitting)) : 0;
  }
  return joinLists(parts);
}
