// FasterPAM's swaps on near pairs: each candidate in turn takes the place of the pick that it
// replaces best, as soon as that lowers the loss. Where there is room, it is just added.
import type { PairTable } from "../serving/pair-table.ts";
import type { Incumbent, Question } from "../serving/question.ts";
import { Assignment } from "./assignment.ts";
import { Usage } from "./usage.ts";

/** A swap must win by more than rounding could explain, as a share of the sums that value it. */
const MARGIN = 1e-10;
/** A search nearly always settles within five sweeps over the candidates. */
const MOST_SWEEPS = 30;
const WEAKEST_KEPT = 8;

export class SwapSearch {
  readonly assignment: Assignment;
  readonly usage: Usage;
  #weakest?: number[];

  constructor(table: PairTable, question: Question, picks: number[]) {
    this.assignment = new Assignment(table, picks);
    this.usage = new Usage(question, picks);
  }

  add(candidate: number): void {
    this.assignment.add(candidate);
    this.usage.add(candidate);
    this.#weakest = undefined;
  }

  remove(pick: number): void {
    this.assignment.remove(pick);
    this.usage.remove(pick);
    this.#weakest = undefined;
  }

  /** Goes round the candidates until `improve` has failed for all of them in a row. */
  sweep(among: ArrayLike<number>, improve: (candidate: number) => boolean): void {
    const { length } = among;
    for (let turn = 0, failures = 0; failures < length && turn < MOST_SWEEPS * length; turn++) {
      const candidate = among[turn % length];
      const isBetter = !this.assignment.has(candidate) && improve(candidate);
      failures = isBetter ? 0 : failures + 1;
    }
  }

  /** Makes the best swap that `mayLeave` allows, if it helps. `gain` is from `weigh`. */
  swapIn(candidate: number, gain: number, mayLeave?: (pick: number) => boolean): boolean {
    const { assignment, usage } = this;
    if (gain === 0) return false;
    let leaving: number | undefined;
    let least = gain * (1 - MARGIN);
    const consider = (pick: number): void => {
      const added = assignment.removalLoss(pick) * (1 + MARGIN) - assignment.relief[pick];
      if (added >= least || !usage.allowsSwap(pick, candidate) || mayLeave?.(pick) === false)
        return;
      leaving = pick;
      least = added;
    };
    for (const pick of assignment.relieved) consider(pick);
    // No pick without relief can do better than the weakest, but the rules may forbid those.
    const weakest = this.weakest();
    for (const pick of weakest) consider(pick);
    const mayOthersWin =
      weakest.length === WEAKEST_KEPT &&
      assignment.removalLoss(weakest[WEAKEST_KEPT - 1]) * (1 + MARGIN) < least;
    if (mayOthersWin) for (const pick of assignment.picks) consider(pick);
    if (leaving === undefined) return false;
    this.add(candidate);
    this.remove(leaving);
    return true;
  }

  /** A few picks whose removal adds the least loss, the least first. */
  weakest(): number[] {
    if (this.#weakest) return this.#weakest;
    const { assignment } = this;
    const weakest: number[] = [];
    let threshold = Number.POSITIVE_INFINITY;
    for (const pick of assignment.picks) {
      const loss = assignment.removalLoss(pick);
      if (loss >= threshold) continue;
      const place = weakest.findIndex((other) => assignment.removalLoss(other) > loss);
      weakest.splice(place < 0 ? weakest.length : place, 0, pick);
      if (weakest.length < WEAKEST_KEPT) continue;
      weakest.length = WEAKEST_KEPT;
      threshold = assignment.removalLoss(weakest[WEAKEST_KEPT - 1]);
    }
    this.#weakest = weakest;
    return weakest;
  }

  /** Runs `change`, which must leave the picks as they were unless it returns true. */
  attempt(change: () => boolean): boolean {
    const weakest = this.weakest();
    if (change()) return true;
    this.#weakest = weakest;
    return false;
  }
}

/** Lowers the loss of some picks that keep the rules, by bringing in the candidates `among`. */
export function lowerLoss(
  table: PairTable,
  question: Question,
  start: number[],
  among: ArrayLike<number>,
): Incumbent | undefined {
  const search = new SwapSearch(table, question, start);
  const { assignment, usage } = search;
  search.sweep(among, (candidate) => {
    const gain = assignment.weigh(candidate);
    if (gain === 0 || !usage.allows(candidate)) return search.swapIn(candidate, gain);
    search.add(candidate);
    return true;
  });
  return usage.isComplete
    ? { picks: [...assignment.picks], objective: assignment.loss }
    : undefined;
}
