// f(S) = the number of distinct items in the chosen sets, or their total weight.
import { ExactSum } from "@greedi/kernels";
import { type Oracle, sum } from "../oracle.ts";
import { type SparseRows, toSets } from "../rows.ts";
import type { Objective } from "./objective.ts";
import { setPairs } from "./table-pairs.ts";

function writeSizes(offsets: Uint32Array, sets: ArrayLike<number>, out: Float64Array): void {
  for (let i = 0; i < sets.length; i++) out[sets[i]] = offsets[sets[i] + 1] - offsets[sets[i]];
}

export class CoverageOracle implements Oracle {
  readonly #offsets: Uint32Array;
  readonly #items: Uint32Array;
  readonly #weights?: Float64Array;
  readonly #isOpen: Uint8Array;
  /** The items covered so far, in order, so that they can be opened again. */
  readonly #covered: Uint32Array;
  #coveredCount = 0;

  constructor(sets: SparseRows, universe: number, weights?: Float64Array) {
    this.#offsets = sets.offsets;
    this.#items = sets.items;
    this.#weights = weights;
    this.#isOpen = new Uint8Array(universe).fill(1);
    this.#covered = new Uint32Array(universe);
  }

  gain(candidate: number): number {
    const items = this.#items;
    const isOpen = this.#isOpen;
    const weights = this.#weights;
    const start = this.#offsets[candidate];
    const end = this.#offsets[candidate + 1];
    if (weights) {
      const total = new ExactSum();
      for (let p = start; p < end; p++) total.add(isOpen[items[p]] * weights[items[p]]);
      return total.value;
    }
    if (this.#coveredCount === 0) return end - start;
    let count = 0;
    for (let p = start; p < end; p++) count += isOpen[items[p]];
    return count;
  }

  gains(candidates: ArrayLike<number>, out: Float64Array): void {
    if (this.#coveredCount === 0 && !this.#weights) writeSizes(this.#offsets, candidates, out);
    else for (let i = 0; i < candidates.length; i++) out[candidates[i]] = this.gain(candidates[i]);
  }

  add(candidate: number): void {
    for (let p = this.#offsets[candidate]; p < this.#offsets[candidate + 1]; p++) {
      const item = this.#items[p];
      if (this.#isOpen[item] === 1) this.#covered[this.#coveredCount++] = item;
      this.#isOpen[item] = 0;
    }
  }

  reset(): void {
    this.#reopenFrom(0);
  }

  save(): () => void {
    const count = this.#coveredCount;
    return () => this.#reopenFrom(count);
  }

  #reopenFrom(count: number): void {
    while (this.#coveredCount > count) this.#isOpen[this.#covered[--this.#coveredCount]] = 1;
  }
}

export const coverage: Objective = {
  name: "coverage",
  monotone: true,
  isLinear: true,
  weighsItems: true,
  prefers: "sets",
  normalizations: ["none"],
  create: ({ rows }, { statistics }) =>
    new CoverageOracle(toSets(rows), statistics.width, statistics.itemWeights),
  pairs: ({ rows }, { statistics }) => setPairs(toSets(rows), statistics),
  ceiling: ({ statistics }) =>
    statistics.itemWeights ? sum(statistics.itemWeights) : statistics.width,
  wholeValue(input, { statistics }) {
    const worth = new Float64Array(statistics.width);
    for (const rows of input) {
      const { items, offsets, count } = toSets(rows);
      for (let p = 0; p < offsets[count]; p++)
        worth[items[p]] = statistics.itemWeights?.[items[p]] ?? 1;
    }
    return sum(worth);
  },
};
