// Makes a cover cheaper. A start that falls short is first completed by Greedy. Then picks that the
// allowed loss can spare are removed, and each candidate is added if it lets dearer picks go. A
// swap at no higher cost that lowers the loss is made too, since it may let a later pick go.
import type { PairTable } from "../serving/pair-table.ts";
import type { Cover, Incumbent, Question } from "../serving/question.ts";
import { SwapSearch } from "./swaps.ts";

/** A saving must be more than rounding could explain. */
const MARGIN = 1e-12;

class CoverSearch extends SwapSearch {
  readonly #cover: Cover;
  /** How much the loss may still rise. */
  #slack = 0;

  constructor(table: PairTable, question: Question, cover: Cover, picks: number[]) {
    super(table, question, picks);
    this.#cover = cover;
    this.#measureSlack();
  }

  /** Adds the most gain per cost until the loss is allowed. Returns whether it got there. */
  complete(among: ArrayLike<number>): boolean {
    const { assignment, usage } = this;
    const { costs } = this.#cover;
    const ratioOf = (candidate: number): number =>
      Math.min(assignment.weigh(candidate), -this.#slack) / costs[candidate];
    // Ratios only fall, so an old one rules out a candidate that could not lead.
    const ceilings = new Float64Array(among.length).fill(Number.POSITIVE_INFINITY);
    while (this.#slack < 0) {
      let leader: number | undefined;
      let lead = 0;
      for (let place = 0; place < among.length; place++) {
        if (!(ceilings[place] > lead)) continue;
        ceilings[place] = usage.allows(among[place]) ? ratioOf(among[place]) : 0;
        if (!(ceilings[place] > lead)) continue;
        leader = among[place];
        lead = ceilings[place];
      }
      if (leader === undefined) return false;
      this.add(leader);
      this.#measureSlack();
    }
    return true;
  }

  /** Removes those of the picks that can be spared, the dearest first, and returns them. */
  prune(picks: number[]): number[] {
    const { assignment, usage } = this;
    const { costs } = this.#cover;
    const lossOf = (pick: number): number => assignment.removalLoss(pick);
    picks.sort((a, b) => costs[b] - costs[a] || lossOf(a) - lossOf(b) || a - b);
    const removed: number[] = [];
    for (const pick of picks) {
      if (lossOf(pick) > this.#slack || !usage.canSpare(pick)) continue;
      this.#slack -= lossOf(pick);
      this.remove(pick);
      removed.push(pick);
    }
    return removed;
  }

  improve(candidate: number): boolean {
    const { costs } = this.#cover;
    const gain = this.assignment.weigh(candidate);
    if (this.attempt(() => this.#exchange(candidate, gain))) return true;
    if (!this.swapIn(candidate, gain, (pick) => costs[pick] >= costs[candidate])) return false;
    this.#measureSlack();
    this.prune([...this.weakest()]);
    return true;
  }

  /** Adds the candidate and removes what it makes spare, unless that saves nothing. */
  #exchange(candidate: number, gain: number): boolean {
    const { assignment, usage } = this;
    const { costs } = this.#cover;
    const slack = this.#slack;
    const isSaving = (picks: number[]): boolean =>
      picks.reduce((total, pick) => total + costs[pick], 0) > costs[candidate] * (1 + MARGIN);
    const isSpare = (pick: number): boolean =>
      assignment.removalLoss(pick) * (1 - MARGIN) - assignment.relief[pick] <= slack + gain;
    const spare = [...new Set([...assignment.relieved, ...this.weakest()].filter(isSpare))];
    if (!isSaving(spare)) return false;
    this.add(candidate);
    this.#slack += gain;
    const removed = this.prune(spare);
    usage.remove(candidate);
    const fits = usage.allows(candidate);
    usage.add(candidate);
    if (fits && isSaving(removed)) return true;
    for (const pick of removed) this.add(pick);
    this.remove(candidate);
    this.#slack = slack;
    return false;
  }

  #measureSlack(): void {
    this.#slack = this.#cover.allowedLoss - this.assignment.loss;
  }
}

/** A cheap cover from picks that keep the rules and the candidates `among`, if they hold one. */
export function lowerCost(
  table: PairTable,
  question: Question,
  start: number[],
  among: ArrayLike<number>,
): Incumbent | undefined {
  const cover = question.cover as Cover;
  const search = new CoverSearch(table, question, cover, start);
  if (!search.complete(among)) return undefined;
  search.prune([...search.assignment.picks]);
  search.sweep(among, (candidate) => search.improve(candidate));
  search.prune([...search.assignment.picks]);
  const picks = [...search.assignment.picks];
  const objective = picks.reduce((total, pick) => total + cover.costs[pick], 0);
  return search.usage.isComplete ? { picks, objective } : undefined;
}
