// Each row's nearest and second-nearest pick, as FasterPAM keeps them (Schubert and Rousseeuw,
// 2021). With those, one pass over a candidate's pairs values its swap with every pick at once.
import { sum } from "../oracle.ts";
import type { PairTable } from "../serving/pair-table.ts";

/** Stands for the cap, where a row has no such pick below it. */
const NONE = -1;

export class Assignment {
  /** In the order in which they came. */
  readonly picks = new Set<number>();
  /** Each row's loss, and what that would be without its nearest pick. */
  readonly nearest: Float64Array;
  readonly second: Float64Array;
  /** Set by `weigh`: how much less it would cost to remove a pick once the candidate was added. */
  readonly relief: Float64Array;
  /** The picks whose relief is not 0. */
  readonly relieved: number[] = [];
  readonly #table: PairTable;
  readonly #isPicked: Uint8Array;
  readonly #owner: Int32Array;
  readonly #runnerUp: Int32Array;
  /** By pick. NaN marks one that is out of date: updating it by differences would let it drift. */
  readonly #removalLosses: Float64Array;

  constructor(table: PairTable, picks: Iterable<number>) {
    const { caps, candidates } = table;
    this.#table = table;
    this.nearest = caps.slice();
    this.second = caps.slice();
    this.relief = new Float64Array(candidates);
    this.#isPicked = new Uint8Array(candidates);
    this.#owner = new Int32Array(caps.length).fill(NONE);
    this.#runnerUp = new Int32Array(caps.length).fill(NONE);
    this.#removalLosses = new Float64Array(candidates).fill(Number.NaN);
    for (const pick of picks) this.add(pick);
  }

  get loss(): number {
    return sum(this.nearest);
  }

  has(candidate: number): boolean {
    return this.#isPicked[candidate] === 1;
  }

  add(candidate: number): void {
    const { offsets, items, losses } = this.#table.byCandidate;
    this.picks.add(candidate);
    this.#isPicked[candidate] = 1;
    this.#outdate(candidate);
    for (let at = offsets[candidate]; at < offsets[candidate + 1]; at++) {
      this.#offer(items[at], candidate, losses[at]);
    }
  }

  remove(pick: number): void {
    const { offsets, items } = this.#table.byCandidate;
    this.picks.delete(pick);
    this.#isPicked[pick] = 0;
    for (let at = offsets[pick]; at < offsets[pick + 1]; at++) {
      const row = items[at];
      if (this.#owner[row] === pick || this.#runnerUp[row] === pick) this.#reassign(row);
    }
  }

  /** What removing the pick would add to the loss. */
  removalLoss(pick: number): number {
    if (!Number.isNaN(this.#removalLosses[pick])) return this.#removalLosses[pick];
    const { offsets, items } = this.#table.byCandidate;
    let total = 0;
    for (let at = offsets[pick]; at < offsets[pick + 1]; at++) {
      const row = items[at];
      if (this.#owner[row] === pick) total += this.second[row] - this.nearest[row];
    }
    this.#removalLosses[pick] = total;
    return total;
  }

  /** Returns what adding the candidate would save, and sets `relief` and `relieved` for it. */
  weigh(candidate: number): number {
    const { offsets, items, losses } = this.#table.byCandidate;
    const { nearest, second, relief, relieved } = this;
    const owners = this.#owner;
    while (relieved.length > 0) relief[relieved.pop() as number] = 0;
    let gain = 0;
    for (let at = offsets[candidate], end = offsets[candidate + 1]; at < end; at++) {
      const row = items[at];
      let loss = losses[at];
      if (loss >= second[row]) continue;
      if (loss < nearest[row]) {
        gain += nearest[row] - loss;
        loss = nearest[row];
      }
      if (loss === second[row]) continue;
      const owner = owners[row];
      if (relief[owner] === 0) relieved.push(owner);
      relief[owner] += second[row] - loss;
    }
    return gain;
  }

  #outdate(pick: number): void {
    if (pick !== NONE) this.#removalLosses[pick] = Number.NaN;
  }

  #offer(row: number, pick: number, loss: number): void {
    if (loss >= this.second[row]) return;
    this.#outdate(this.#owner[row]);
    if (loss < this.nearest[row]) {
      this.second[row] = this.nearest[row];
      this.#runnerUp[row] = this.#owner[row];
      this.nearest[row] = loss;
      this.#owner[row] = pick;
      this.#outdate(pick);
    } else {
      this.second[row] = loss;
      this.#runnerUp[row] = pick;
    }
  }

  #reassign(row: number): void {
    const table = this.#table;
    const { items, losses } = table.byRow;
    const cap = table.caps[row];
    this.#outdate(this.#owner[row]);
    this.nearest[row] = cap;
    this.second[row] = cap;
    this.#owner[row] = NONE;
    this.#runnerUp[row] = NONE;
    for (let at = table.startOf(row), end = table.endOf(row, cap); at < end; at++) {
      if (this.#isPicked[items[at]] === 0) continue;
      this.#offer(row, items[at], losses[at]);
      end = table.endOf(row, this.second[row]);
    }
  }
}
