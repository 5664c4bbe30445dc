// Works on a question from both sides. Swaps improve the picks, steps of the volume algorithm raise
// the bound, and every so often the bound's own picks are a new start for the swaps. It ends when
// the two sides meet, or when the bound stalls.
import { positions } from "../elements.ts";
import { relaxationOf } from "../lagrangian/relaxation.ts";
import { VolumeAscent } from "../lagrangian/volume.ts";
import { sum } from "../oracle.ts";
import { highest, sortByScore } from "../serving/highest.ts";
import type { PairTable } from "../serving/pair-table.ts";
import { type Incumbent, leastObjective, type Question } from "../serving/question.ts";
import { Assignment } from "./assignment.ts";
import { lowerCost } from "./cover.ts";
import { lowerLoss } from "./swaps.ts";
import { Usage } from "./usage.ts";

const STEPS_PER_RESTART = 20;
/** A restart swaps in only the most promising candidates: up to twice this many for each pick. */
const SHORTLIST_PER_PICK = 6;
/** A cover restarts from the candidates that the bound takes more often than not. */
const LEAST_COVER_SHARE = 0.5;
/** A cover's multipliers start up to this share of the way from each row's loss to its cap. */
const FIRST_COVER_RISE = 0.1;
/** A gap of this share of the objective is not worth more work. */
const CLOSED_GAP = 1e-5;
/** The work has stalled when this many steps close less than this share of the gap. */
const STALL_STEPS = 100;
const STALL_SHARE = 0.03;

/** What the bound's steps arrived at. */
export interface Duals {
  /** On the objective of any picks among the table's candidates. */
  bound: number;
  multipliers: Float64Array;
  /** How much of each candidate the best fractional selection seems to take. */
  shares: Float64Array;
}

export interface Optimized extends Incumbent {
  duals?: Duals;
}

/**
 * Each row's loss, which gives the bound of plain submodularity. For a cover that bound is 0, so
 * its rows start higher, by what the cheapest candidate for each charges per row.
 */
function firstMultipliers(table: PairTable, { cover }: Question, picks: number[]): Float64Array {
  const { nearest } = new Assignment(table, picks);
  if (!cover) return nearest;
  const { offsets, items } = table.byCandidate;
  const charges = new Float64Array(nearest.length).fill(Number.POSITIVE_INFINITY);
  for (const [candidate, cost] of cover.costs.entries()) {
    const charge = cost / (offsets[candidate + 1] - offsets[candidate]);
    for (let at = offsets[candidate]; at < offsets[candidate + 1]; at++) {
      charges[items[at]] = Math.min(charges[items[at]], charge);
    }
  }
  const dearest = charges.filter(Number.isFinite).reduce((a, b) => Math.max(a, b), 0) || 1;
  return nearest.map((loss, row) => {
    const rise = FIRST_COVER_RISE * Math.min(1, charges[row] / dearest);
    return loss + rise * (table.caps[row] - loss);
  });
}

/** The candidates that the bound favours: as many as the rules allow, and more to swap in. */
function favourites(
  { shares, gains }: VolumeAscent,
  question: Question,
  size: number,
): { start: number[]; shortlist: number[] } {
  const costs = question.cover?.costs ?? question.budgets[0]?.costs;
  const merits = costs ? gains.map((gain, candidate) => gain / costs[candidate]) : gains;
  const [taken, promising] = [shares, merits].map((scores) =>
    sortByScore(highest(scores, SHORTLIST_PER_PICK * size), scores),
  );
  const usage = new Usage(question);
  const start: number[] = [];
  for (const candidate of taken) {
    if (question.cover && shares[candidate] < LEAST_COVER_SHARE) break;
    if (!usage.allows(candidate)) continue;
    usage.add(candidate);
    start.push(candidate);
  }
  return { start, shortlist: [...taken, ...promising] };
}

/**
 * Improves on picks that keep the rules. With `mostSteps` of 0 it only swaps. `multipliers` are
 * those of an earlier call, to go on from.
 */
export function optimize(
  table: PairTable,
  question: Question,
  picks: number[],
  mostSteps: number,
  multipliers?: Float64Array,
): Optimized {
  const descend = question.cover ? lowerCost : lowerLoss;
  const everyone = positions(table.candidates);
  const first = descend(table, question, picks, everyone) ?? {
    picks,
    objective: Number.POSITIVE_INFINITY,
  };
  if (mostSteps === 0 || !Number.isFinite(first.objective)) return first;

  // A far outlier's cap would otherwise take up every step's whole length.
  const largestScale = sum(table.caps) / Math.max(1, first.picks.length);
  const ascent = new VolumeAscent(
    table,
    relaxationOf(question),
    multipliers ?? firstMultipliers(table, question, first.picks),
    table.caps.map((cap) => Math.min(cap, largestScale)),
  );
  let best = first;
  const gap = (): number => best.objective - leastObjective(question, ascent.best.bound);
  let earlierGap = Number.POSITIVE_INFINITY;
  for (let step = 1; step <= mostSteps && gap() > CLOSED_GAP * best.objective; step++) {
    ascent.step(best.objective);
    if (step % STEPS_PER_RESTART === 0) {
      const { start, shortlist } = favourites(ascent, question, best.picks.length);
      const found = descend(table, question, start, [...new Set([...shortlist, ...best.picks])]);
      if (found && found.objective < best.objective) best = found;
    }
    if (step % STALL_STEPS === 0) {
      const trueGap = best.objective - ascent.best.bound;
      if (trueGap > (1 - STALL_SHARE) * earlierGap) break;
      earlierGap = trueGap;
    }
  }
  if (best !== first) best = descend(table, question, best.picks, everyone) ?? best;
  const bound = leastObjective(question, ascent.best.bound);
  return { ...best, duals: { bound, multipliers: ascent.multipliers, shares: ascent.shares } };
}
