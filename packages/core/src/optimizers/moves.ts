import { after, isFeasible, type NewConstraint } from "../constraints/constraint.ts";

/** The pick at `place` gives way to the candidate `to`. */
export interface Move {
  place: number;
  to: number;
}

/** A test of feasibility takes a pass over the picks. Trials of pairs may take this many steps. */
const MOST_STEPS_FOR_PAIRS = 2e7;

/**
 * Makes as many of the moves as keep the picks feasible. Under a full quota a move to another group
 * fits only together with a move the other way, so they are tried all at once, then one by one, and
 * then in pairs.
 */
export function makeMoves(newConstraint: NewConstraint, start: number[], moves: Move[]): number[] {
  const unmetBy = (picks: number[]): number => after(newConstraint, picks).unmet?.() ?? 0;
  const unmet = unmetBy(start);
  let picks = start;
  const tryTogether = (some: Move[]): boolean => {
    const moved = [...picks];
    for (const { place, to } of some) moved[place] = to;
    const fits = isFeasible(newConstraint, moved) && unmetBy(moved) <= unmet;
    if (fits) picks = moved;
    return fits;
  };
  if (tryTogether(moves)) return picks;

  // A move may make room for one that was refused before it.
  let waiting = moves;
  for (let before = Number.POSITIVE_INFINITY; waiting.length < before; ) {
    before = waiting.length;
    waiting = waiting.filter((move) => !tryTogether([move]));
  }

  let trials = MOST_STEPS_FOR_PAIRS / start.length;
  for (let move = waiting.pop(); move && trials > 0; move = waiting.pop()) {
    const first = move;
    trials -= waiting.length;
    const partner = waiting.findIndex((other) => tryTogether([first, other]));
    if (partner >= 0) waiting.splice(partner, 1);
  }
  return picks;
}
