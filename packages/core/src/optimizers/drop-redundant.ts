// Greedy never takes a pick back, so later picks can leave an early one with nothing to do.
//
// Whether a pick is needed depends on its gain over all the others. Halving finds those gains with
// k log k additions instead of k²: add one half of the picks and decide on the other, then take the
// first half back, add what was kept, and decide on the first.
import { addAll } from "../oracle.ts";
import { type Problem, restart } from "./problem.ts";

/** An oracle that cannot take picks back starts again each time, so it gets at most this many. */
const MOST_PICKS_WITHOUT_SAVE = 256;

/**
 * The picks that remain when each in turn is dropped if it can be. Together the dropped ones may
 * lose `surplus` of the value.
 */
export function dropRedundant(problem: Problem, picks: number[], surplus: number): number[] {
  const { oracle } = problem;
  if (!oracle.save && picks.length > MOST_PICKS_WITHOUT_SAVE) return picks;
  let left = surplus;

  /** The oracle holds `others`, which are all the remaining picks but those to decide on. */
  function keptOf(undecided: number[], others: () => number[]): number[] {
    if (undecided.length <= 1) {
      return undecided.filter((pick) => {
        const gain = oracle.gain(pick);
        const isNeeded = gain > left;
        if (!isNeeded) left -= gain;
        return isNeeded;
      });
    }
    const early = undecided.slice(0, undecided.length >> 1);
    const late = undecided.slice(early.length);
    const restore = oracle.save?.() ?? ((): void => void restart(problem, others()));
    addAll(oracle, late);
    const keptEarly = keptOf(early, () => [...others(), ...late]);
    restore();
    addAll(oracle, keptEarly);
    return [...keptEarly, ...keptOf(late, () => [...others(), ...keptEarly])];
  }

  restart(problem);
  return keptOf(picks, () => []);
}
