import type { Question } from "../serving/question.ts";

/** How much of a question's limits some picks use. Unlike a `Constraint`, it lets picks leave. */
export class Usage {
  readonly #question: Question;
  readonly #groupCounts: Uint32Array[];
  readonly #spent: Float64Array;
  #count = 0;
  /** The picks that lower quotas still ask for, by quota. */
  readonly #owed: number[];

  constructor(question: Question, picks: Iterable<number> = []) {
    this.#question = question;
    this.#groupCounts = question.quotas.map(({ most }) => new Uint32Array(most.length));
    this.#spent = new Float64Array(question.budgets.length);
    this.#owed = question.quotas.map(({ fewest }) => fewest.reduce((a, b) => a + b, 0));
    for (const pick of picks) this.add(pick);
  }

  /** Whether every lower quota is met. */
  get isComplete(): boolean {
    return this.#owed.every((owed) => owed === 0);
  }

  add(pick: number): void {
    this.#change(pick, 1);
  }

  remove(pick: number): void {
    this.#change(pick, -1);
  }

  /** Whether the candidate fits, and leaves enough picks for the lower quotas. */
  allows(candidate: number): boolean {
    const { k, quotas, budgets } = this.#question;
    if (this.#count >= k) return false;
    for (let place = 0; place < quotas.length; place++) {
      const { groups, most, fewest } = quotas[place];
      const group = groups[candidate];
      const count = this.#groupCounts[place][group];
      if (count >= most[group]) return false;
      if (count >= fewest[group] && this.#count + this.#owed[place] >= k) return false;
    }
    return budgets.every(
      ({ costs, limit }, place) => this.#spent[place] + costs[candidate] <= limit,
    );
  }

  /** Whether the lower quotas can do without the pick, or else the candidate stands in for it. */
  canSpare(pick: number, candidate?: number): boolean {
    return this.#question.quotas.every(({ groups, fewest }, place) => {
      const group = groups[pick];
      const isReplaced = candidate !== undefined && groups[candidate] === group;
      return isReplaced || this.#groupCounts[place][group] > fewest[group];
    });
  }

  allowsSwap(pick: number, candidate: number): boolean {
    const { quotas, budgets } = this.#question;
    const fitsBudgets = budgets.every(
      ({ costs, limit }, place) => this.#spent[place] - costs[pick] + costs[candidate] <= limit,
    );
    const fitsQuotas = quotas.every(({ groups, most }, place) => {
      const group = groups[candidate];
      return group === groups[pick] || this.#groupCounts[place][group] < most[group];
    });
    return fitsBudgets && fitsQuotas && this.canSpare(pick, candidate);
  }

  #change(pick: number, by: 1 | -1): void {
    const { quotas, budgets } = this.#question;
    this.#count += by;
    for (const [place, { groups, fewest }] of quotas.entries()) {
      const group = groups[pick];
      const counts = this.#groupCounts[place];
      const wasOwed = Math.max(0, fewest[group] - counts[group]);
      counts[group] += by;
      this.#owed[place] += Math.max(0, fewest[group] - counts[group]) - wasOwed;
    }
    for (const [place, { costs }] of budgets.entries()) this.#spent[place] += by * costs[pick];
  }
}
