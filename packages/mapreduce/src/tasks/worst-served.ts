import { type Elements, takeIndexed, union } from "@greedi/core";
import type { Choice } from "./workspace.ts";

/** Where a score task stores the worst-served rows of the finalist in some place. */
export function worstServedSuffix(finalist: number): string {
  return `.worst-${finalist}`;
}

/** The rows with the largest weighted distances to their nearest picks. */
export class WorstServed {
  readonly #most: number;
  #leaders: { index: number; loss: number }[] = [];
  /** The loss that a row must beat to be among them. */
  #bar = 0;
  #elements?: Elements;

  constructor(most: number) {
    this.#most = most;
  }

  offer(elements: Elements, distances: Float64Array, weights?: Float64Array): void {
    let hasNew = false;
    for (let row = 0; row < distances.length; row++) {
      const loss = weights ? weights[row] * distances[row] : distances[row];
      if (loss <= this.#bar) continue;
      hasNew = true;
      if (this.#leaders.push({ index: elements.index[row], loss }) > 2 * this.#most) this.#cut();
    }
    if (this.#elements && !hasNew) return;
    this.#cut();
    const indices = this.#leaders.map(({ index }) => index);
    const sources = this.#elements ? [this.#elements, elements] : [elements];
    this.#elements = union(sources.map((source) => takeIndexed(source, indices)));
  }

  /** Something must have been offered. */
  finish(): Choice {
    return { elements: this.#elements as Elements, picks: [] };
  }

  #cut(): void {
    this.#leaders = this.#leaders.sort((a, b) => b.loss - a.loss).slice(0, this.#most);
    this.#bar = this.#leaders[this.#most - 1]?.loss ?? 0;
  }
}
