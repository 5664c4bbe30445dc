// FasterPAM's swaps on near pairs: each candidate in turn takes the place of the pick that it
// replaces best, as soon as that lowers the loss. A candidate for which there is room is just added.
import type { PairTable } from "../serving/pair-table.ts";
import type { Incumbent, Question } from "../serving/question.ts";
import { Assignment } from "./assignment.ts";
import { Usage } from "./usage.ts";

/** A swap must win by more than rounding could explain, as a share of the sums that value it. */
const MARGIN = 1e-10;
/** A search nearly always settles within five sweeps over the candidates. */
const MOST_SWEEPS = 30;

export class SwapSearch {
  readonly assignment: Assignment;
  readonly usage: Usage;
  /** The pick whose removal adds the least loss, if that is known. */
  #weakest?: number;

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

  /** Makes the candidate's best swap that `mayLeave` allows, if it helps. `gain` is from `weigh`. */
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
    // No pick without relief can do better than the weakest, but the rules may forbid that one.
    if (this.#leastRemovalLoss() < least) for (const pick of assignment.picks) consider(pick);
    if (leaving === undefined) return false;
    this.add(candidate);
    this.remove(leaving);
    return true;
  }

  #leastRemovalLoss(): number {
    if (this.#weakest === undefined) {
      const { assignment } = this;
      this.#weakest = Number.POSITIVE_INFINITY;
      for (const pick of assignment.picks) {
        this.#weakest = Math.min(this.#weakest, assignment.removalLoss(pick));
      }
    }
    return this.#weakest;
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
