import type { SparseRows } from "../rows.ts";

const FIRST_ROOM = 1024;

/** There are more pairs than there is room for. */
export class TooManyPairs extends Error {
  readonly most: number;

  constructor(most: number) {
    super(`more than ${most} pairs`);
    this.most = most;
  }
}

function grown<T extends Uint32Array | Float64Array>(array: T, length: number): T {
  const larger = new (array.constructor as new (length: number) => T)(length);
  larger.set(array);
  return larger;
}

/** Gathers pairs of a candidate and a row, which come in runs of one candidate, in any order. */
export class PairCollector {
  count = 0;
  readonly #most: number;
  #rows = new Uint32Array(FIRST_ROOM);
  #distances?: Float64Array;
  /** For each run: its candidate, and its first pair. */
  readonly #runCandidates: number[] = [];
  readonly #runStarts: number[] = [];
  #latestCandidate = -1;

  constructor(most: number, keepsDistances: boolean) {
    this.#most = Math.floor(most);
    this.#distances = keepsDistances ? new Float64Array(FIRST_ROOM) : undefined;
  }

  add(candidate: number, row: number, distance = 0): void {
    if (candidate !== this.#latestCandidate) {
      this.#latestCandidate = candidate;
      this.#runCandidates.push(candidate);
      this.#runStarts.push(this.count);
    }
    if (this.count === this.#rows.length) this.#grow();
    if (this.#distances) this.#distances[this.count] = distance;
    this.#rows[this.count++] = row;
  }

  /** A row for each candidate, with the distances as its values if they were kept. */
  finish(candidates: number, width: number): SparseRows {
    const starts = [...this.#runStarts, this.count];
    const offsets = new Uint32Array(candidates + 1);
    for (const [run, candidate] of this.#runCandidates.entries()) {
      offsets[candidate + 1] += starts[run + 1] - starts[run];
    }
    for (let candidate = 0; candidate < candidates; candidate++) {
      offsets[candidate + 1] += offsets[candidate];
    }
    const next = offsets.slice();
    const items = new Uint32Array(this.count);
    const values = this.#distances && new Float64Array(this.count);
    for (const [run, candidate] of this.#runCandidates.entries()) {
      const [start, end] = [starts[run], starts[run + 1]];
      items.set(this.#rows.subarray(start, end), next[candidate]);
      values?.set(this.#distances?.subarray(start, end) ?? [], next[candidate]);
      next[candidate] += end - start;
    }
    return { kind: "sparse", count: candidates, width, offsets, items, values };
  }

  #grow(): void {
    if (this.count >= this.#most) throw new TooManyPairs(this.#most);
    const room = Math.min(this.#most, 2 * this.count);
    this.#rows = grown(this.#rows, room);
    this.#distances &&= grown(this.#distances, room);
  }
}
