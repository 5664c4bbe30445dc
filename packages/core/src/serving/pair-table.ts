// The near pairs of a problem in which each row is served by its nearest pick.
//
// A pair's loss is what the row loses when that candidate serves it: its weight times their
// distance. Each row has a cap, and only the pairs below it are listed. A row that no pick serves
// below its cap loses just the cap. So a selection's loss here is never above its true loss, and a
// lower bound on the one is a lower bound on the other. Coverage is the case in which every pair's
// loss is 0, and an item's cap is its weight.

/** List i holds the entries from `offsets[i]` up to `offsets[i + 1]`. */
export interface PairLists {
  offsets: Uint32Array;
  /** The other end of each pair: a row in a candidate's list, and a candidate in a row's. */
  items: Uint32Array;
  losses: Float64Array;
}

/** A row's pairs are sorted into at most this many bands of loss, with a few pairs in each. */
const MOST_BANDS = 32;
const PAIRS_PER_BAND = 4;

/** The same pairs, in a list for each of `count` items. */
function transposed({ offsets: starts, items, losses }: PairLists, count: number): PairLists {
  const offsets = new Uint32Array(count + 1);
  for (let at = 0; at < items.length; at++) offsets[items[at] + 1]++;
  for (let item = 1; item <= count; item++) offsets[item] += offsets[item - 1];
  const next = offsets.slice();
  const newItems = new Uint32Array(items.length);
  const newLosses = new Float64Array(items.length);
  for (let list = 0; list + 1 < starts.length; list++) {
    for (let at = starts[list], end = starts[list + 1]; at < end; at++) {
      const place = next[items[at]]++;
      newItems[place] = list;
      newLosses[place] = losses[at];
    }
  }
  return { offsets, items: newItems, losses: newLosses };
}

export class PairTable {
  readonly caps: Float64Array;
  readonly candidates: number;
  readonly byCandidate: PairLists;
  /** Its lists are the bands: the first row's by rising loss, then the second's, and so on. */
  readonly byRow: PairLists;
  /** For each row. */
  readonly bands: number;

  constructor(byCandidate: PairLists, caps: Float64Array) {
    this.caps = caps;
    this.candidates = byCandidate.offsets.length - 1;
    this.byCandidate = byCandidate;
    const wanted = Math.floor(byCandidate.items.length / (PAIRS_PER_BAND * caps.length));
    this.bands = Math.max(1, Math.min(MOST_BANDS, wanted || 1));
    this.byRow = this.#sortIntoBands(transposed(byCandidate, caps.length));
  }

  /** Where the row's pairs start in `byRow`. */
  startOf(row: number): number {
    return this.byRow.offsets[row * this.bands];
  }

  /** From here on, the row's pairs all have a larger loss than this. */
  endOf(row: number, loss: number): number {
    return this.byRow.offsets[row * this.bands + this.#bandOf(row, loss) + 1];
  }

  /** Writes what each candidate would save if each row's loss stood at its level. */
  gainsBelow(levels: Float64Array, gains: Float64Array): void {
    const { items, losses } = this.byRow;
    gains.fill(0);
    for (let row = 0; row < levels.length; row++) {
      const level = levels[row];
      if (level === 0) continue;
      for (let at = this.startOf(row), end = this.endOf(row, level); at < end; at++) {
        const saving = level - losses[at];
        if (saving > 0) gains[items[at]] += saving;
      }
    }
  }

  #bandOf(row: number, loss: number): number {
    const { bands } = this;
    const cap = this.caps[row];
    const band = loss < cap ? Math.floor((loss / cap) * bands) : bands;
    return Math.min(band, bands - 1);
  }

  /** A counting sort of each row's pairs, in place. One row at a time stays in the cache. */
  #sortIntoBands({ offsets: starts, items, losses }: PairLists): PairLists {
    const { bands, caps } = this;
    if (bands === 1) return { offsets: starts, items, losses };
    const offsets = new Uint32Array(caps.length * bands + 1);
    const next = new Uint32Array(bands);
    const bandAt = new Uint8Array(this.candidates);
    const rowItems = new Uint32Array(this.candidates);
    const rowLosses = new Float64Array(this.candidates);
    const sortRow = (row: number): void => {
      const start = starts[row];
      const count = starts[row + 1] - start;
      const first = row * bands;
      for (let entry = 0; entry < count; entry++) {
        rowItems[entry] = items[start + entry];
        rowLosses[entry] = losses[start + entry];
        bandAt[entry] = this.#bandOf(row, rowLosses[entry]);
        offsets[first + bandAt[entry] + 1]++;
      }
      for (let band = 0; band < bands; band++) {
        next[band] = offsets[first + band];
        offsets[first + band + 1] += next[band];
      }
      for (let entry = 0; entry < count; entry++) {
        const place = next[bandAt[entry]]++;
        items[place] = rowItems[entry];
        losses[place] = rowLosses[entry];
      }
    };
    for (let row = 0; row < caps.length; row++) sortRow(row);
    return { offsets, items, losses };
  }
}
