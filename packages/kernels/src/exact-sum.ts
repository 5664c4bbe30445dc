// A sum that does not depend on the order of its terms, because it rounds only once, at the end.
//
// What a float addition rounds away is itself a float, and a few more additions find it. So the
// running sum is kept as two floats: the plain sum, and the sum of what that has lost. Where the
// second loses digits too, which takes terms of very different sizes, they go to a list of partial
// sums that loses nothing (Shewchuk, 1997).

/** What was lost when `a + b` was rounded to `sum`. */
function roundingError(a: number, b: number, sum: number): number {
  const fromB = sum - a;
  return a - (sum - fromB) + (b - fromB);
}

/** Adds a term to partial sums that rise in size and share no binary digit, and keeps them so. */
function addToPartials(partials: number[], term: number): void {
  let carried = term;
  let kept = 0;
  for (const partial of partials) {
    const sum = carried + partial;
    const error = roundingError(carried, partial, sum);
    if (error !== 0) partials[kept++] = error;
    carried = sum;
  }
  partials.length = kept;
  if (carried !== 0) partials.push(carried);
}

/** The float nearest to the sum of such partial sums. */
function roundPartials(partials: number[]): number {
  let total = 0;
  for (let place = partials.length - 1; place >= 0; place--) {
    const sum = total + partials[place];
    const error = roundingError(total, partials[place], sum);
    total = sum;
    if (error === 0) continue;
    // Smaller partial sums matter only if they tip a total that lies halfway between two floats.
    const neighbour = total + 2 * error;
    const isHalfway = neighbour - total === 2 * error;
    const isTipped = place > 0 && Math.sign(partials[place - 1]) === Math.sign(error);
    return isHalfway && isTipped ? neighbour : total;
  }
  return total;
}

export class ExactSum {
  #plain = 0;
  #lost = 0;
  #partials?: number[];

  add(term: number): void {
    const plain = this.#plain + term;
    const error = roundingError(this.#plain, term, plain);
    const lost = this.#lost + error;
    const leftover = roundingError(this.#lost, error, lost);
    this.#plain = plain;
    this.#lost = lost;
    // This is false for NaN too, which an infinite term leaves.
    if (Math.abs(leftover) > 0) {
      this.#partials ??= [];
      addToPartials(this.#partials, leftover);
    }
  }

  /** The float nearest to the true sum of the terms so far. */
  get value(): number {
    if (!Number.isFinite(this.#plain)) return this.#plain;
    if (!this.#partials) return this.#plain + this.#lost;
    const partials = [...this.#partials];
    addToPartials(partials, this.#lost);
    addToPartials(partials, this.#plain);
    return roundPartials(partials);
  }
}
