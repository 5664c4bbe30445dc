import {
  type Dataset,
  deriveSeed,
  type ReadRequest,
  type Rows,
  rowEnd,
  uniformAt,
} from "@greedi/core";
import type { Result } from "@greedi/mapreduce";

const MOST_ROWS = 8000;
const MOST_PICKS = 500;
const FEWEST_ROWS = 50;
/** Wide rows are sampled more thinly, to about this many numbers in all. */
const MOST_VALUES = 2_000_000;

export interface SampledRow {
  /** Its position among the picks, if it is one. */
  pick?: number;
  /** Missing in a dense row. */
  items?: Uint32Array;
  /** Missing in a set. */
  values?: Float64Array;
}

/** An input that, while a job reads it, keeps the first picks and a bounded random sample of the other rows. */
export class SampledDataset implements Dataset {
  readonly name: string;
  readonly itemWeights: Dataset["itemWeights"];
  rows: SampledRow[] = [];
  /** For each item, how many sets of the whole input hold it. */
  holders = new Uint32Array(0);
  readonly #source: Dataset;
  readonly #result: Result;

  constructor(source: Dataset, result: Result) {
    this.name = source.name;
    this.itemWeights = source.itemWeights?.bind(source);
    this.#source = source;
    this.#result = result;
  }

  async *read(request: ReadRequest): ReturnType<Dataset["read"]> {
    const { n, seed, selected } = this.#result;
    const picks = new Map(selected.map(({ index }, at) => [index, at]));
    const sampleSeed = deriveSeed(seed, "picture");
    this.rows = [];
    this.holders = new Uint32Array(0);
    let index = 0;
    for await (const batch of this.#source.read(request)) {
      const { rows } = batch;
      const room = Math.max(
        (MOST_VALUES * rows.count) / (rowEnd(rows, rows.count - 1) || 1),
        FEWEST_ROWS,
      );
      for (let row = 0; row < rows.count; row++, index++) {
        const pick = picks.get(index);
        const isShown = pick !== undefined && pick < Math.min(room, MOST_PICKS);
        if (isShown || uniformAt(sampleSeed, index) * n < Math.min(room, MOST_ROWS)) {
          this.#keep(rows, row, isShown ? pick : undefined);
        }
      }
      if (rows.kind === "sparse" && !rows.values) this.#count(rows.items, rows.width);
      yield batch;
    }
  }

  #keep(rows: Rows, row: number, pick?: number): void {
    const [start, end] = [rowEnd(rows, row - 1), rowEnd(rows, row)];
    this.rows.push({
      pick,
      items: rows.kind === "sparse" ? rows.items.slice(start, end) : undefined,
      values: rows.values && new Float64Array(rows.values.subarray(start, end)),
    });
  }

  #count(items: Uint32Array, width: number): void {
    if (width > this.holders.length) {
      const grown = new Uint32Array(Math.max(width, 2 * this.holders.length));
      grown.set(this.holders);
      this.holders = grown;
    }
    for (const item of items) this.holders[item]++;
  }
}
