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
const MOST_BANDS = 64;
const PAIRS_PER_BAND = 4;

export class PairTable {
  readonly caps: Float64Array;
  readonly candidates: number;
  readonly byCandidate: PairLists;
  /** Its lists are the bands: those of the first row by rising loss, then the second's, and so on. */
  readonly byRow: PairLists;
  /** For each row. */
  readonly bands: number;

  constructor(byCandidate: PairLists, caps: Float64Array) {
    this.caps = caps;
    this.candidates = byCandidate.offsets.length - 1;
    this.byCandidate = byCandidate;
    const wanted = Math.floor(byCandidate.items.length / (PAIRS_PER_BAND * caps.length));
    this.bands = Math.max(1, Math.min(MOST_BANDS, wanted || 1));
    this.byRow = this.#transposed();
  }

  /** Where the row's pairs start in `byRow`. */
  startOf(row: number): number {
    return this.byRow.offsets[row * this.bands];
  }

  /** From here on, the row's pairs all have a larger loss than this. */
  endOf(row: number, loss: number): number {
    return this.byRow.offsets[this.#bandOf(row, loss) + 1];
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
    return row * bands + Math.min(band, bands - 1);
  }

  /** A counting sort of the pairs by their bands. */
  #transposed(): PairLists {
    const { offsets: starts, items: rows, losses } = this.byCandidate;
    const offsets = new Uint32Array(this.caps.length * this.bands + 1);
    for (let at = 0; at < rows.length; at++) offsets[this.#bandOf(rows[at], losses[at]) + 1]++;
    for (let band = 1; band < offsets.length; band++) offsets[band] += offsets[band - 1];
    const sorted = {
      offsets,
      items: new Uint32Array(rows.length),
      losses: new Float64Array(rows.length),
    };
    const next = offsets.slice();
    for (let candidate = 0; candidate < this.candidates; candidate++) {
      for (let at = starts[candidate]; at < starts[candidate + 1]; at++) {
        const place = next[this.#bandOf(rows[at], losses[at])]++;
        sorted.items[place] = candidate;
        sorted.losses[place] = losses[at];
      }
    }
    return sorted;
  }
}
