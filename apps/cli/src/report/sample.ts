import {
  type Dataset,
  deriveSeed,
  type ReadRequest,
  type Rows,
  rowEnd,
  uniformAt,
} from "@greedi/core";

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
  weight?: number;
}

function copyOf(rows: Rows, row: number): SampledRow {
  const [start, end] = [rowEnd(rows, row - 1), rowEnd(rows, row)];
  return {
    items: rows.kind === "sparse" ? rows.items.slice(start, end) : undefined,
    values: rows.values && new Float64Array(rows.values.subarray(start, end)),
  };
}

interface Drawn extends SampledRow {
  /** The rows with the lowest priorities stay. */
  priority: number;
}

/**
 * An input that, while a job reads it, keeps the first picks and a bounded random sample of the
 * other rows, in which heavy rows are likelier.
 */
export class SampledDataset implements Dataset {
  readonly name: string;
  readonly itemWeights: Dataset["itemWeights"];
  rows: Drawn[] = [];
  count = 0;
  /** Every row's weight, batch by batch, if the job reads any from this input. */
  weights: Float64Array[] = [];
  /** For each item, how many sets of the whole input hold it. */
  holders = new Uint32Array(0);
  readonly #source: Dataset;
  readonly #picks: Map<number, number>;
  readonly #seed: number;
  readonly #weightColumn?: string;

  constructor(source: Dataset, picks: number[], seed: number, weightColumn?: string) {
    this.name = source.name;
    this.itemWeights = source.itemWeights?.bind(source);
    this.#source = source;
    this.#picks = new Map(picks.map((index, at) => [index, at]));
    this.#seed = deriveSeed(seed, "picture");
    this.#weightColumn = weightColumn;
  }

  async *read(request: ReadRequest): ReturnType<Dataset["read"]> {
    const weightsAt = request.columns.findIndex(
      ({ name, type }) => name === this.#weightColumn && type === "cost",
    );
    this.rows = [];
    this.count = 0;
    this.weights = [];
    this.holders = new Uint32Array(0);
    let room = MOST_ROWS;
    let bar = Number.POSITIVE_INFINITY;
    for await (const batch of this.#source.read(request)) {
      const { rows } = batch;
      const weights = batch.columns[weightsAt] as Float64Array | undefined;
      const fitting = (MOST_VALUES * rows.count) / (rowEnd(rows, rows.count - 1) || 1);
      room = Math.min(room, Math.max(Math.floor(fitting), FEWEST_ROWS));
      for (let row = 0; row < rows.count; row++) {
        const index = this.count++;
        const place = this.#picks.get(index);
        const pick = place !== undefined && place < Math.min(room, MOST_PICKS) ? place : undefined;
        const weight = weights?.[row];
        const priority = pick === undefined ? uniformAt(this.#seed, index) / (weight ?? 1) : -1;
        if (priority < bar) this.rows.push({ ...copyOf(rows, row), pick, weight, priority });
        if (this.rows.length >= 2 * room + MOST_PICKS) bar = this.#thin(room);
      }
      if (weights) this.weights.push(weights.slice());
      if (rows.kind === "sparse" && !rows.values) this.#count(rows.items, rows.width);
      yield batch;
    }
    this.#thin(room);
  }

  /** Keeps `room` rows beside the picks, and returns the priority that a new one must be below. */
  #thin(room: number): number {
    const picks = this.rows.filter(({ pick }) => pick !== undefined).length;
    const dropped = this.rows.sort((a, b) => a.priority - b.priority).splice(picks + room);
    return dropped[0]?.priority ?? Number.POSITIVE_INFINITY;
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
