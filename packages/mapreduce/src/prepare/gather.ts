import { type Elements, take, union } from "@greedi/core";

/** Picks some elements out of consecutive batches. */
export class Gatherer {
  readonly #wanted: Uint32Array;
  readonly #found: Elements[] = [];
  #next = 0;

  constructor(indices: number[]) {
    this.#wanted = Uint32Array.from(indices).sort();
  }

  add(batch: Elements): void {
    const start = batch.index[0];
    const rows: number[] = [];
    while (this.#wanted[this.#next] < start + batch.index.length)
      rows.push(this.#wanted[this.#next++] - start);
    // Even an empty result needs the rows' kind and width.
    if (rows.length > 0 || this.#found.length === 0) this.#found.push(take(batch, rows));
  }

  finish(): Elements {
    return union(this.#found);
  }
}
