import { randomStream } from "@greedi/core";
import type { Evaluation, Result } from "@greedi/mapreduce";

const DRAWS = 5;
/** Past this many pairs of a row and a pick, scoring a draw is a job in itself, and one is enough. */
const CHEAP_PAIRS = 1e9;
const CURVE_POINTS = 300;

/** Uniformly random selections of the result's size, without its initial elements. */
export function randomSelections({ n, seed, selected, initial = [] }: Result): number[][] {
  const random = randomStream(seed, "baseline");
  const taken = new Set(initial);
  return Array.from({ length: n * selected.length > CHEAP_PAIRS ? 1 : DRAWS }, () => {
    const drawn = new Set<number>();
    while (drawn.size < selected.length) {
      const index = Math.floor(random() * n);
      if (!taken.has(index)) drawn.add(index);
    }
    return [...drawn];
  });
}

export interface CurvePoint {
  picks: number;
  gain: number;
  /** The loss where the objective has one, and otherwise the value. */
  score: number;
}

/** How a selection fares after each pick, at a few hundred of them at most. */
export function curveOf({ value, loss, selected }: Evaluation, { metric }: Result): CurvePoint[] {
  // Cosine similarity is (1 + cos) / 2. Every other metric's is a constant less the distance.
  const lossPerGain = metric === "cosine" ? 2 : 1;
  const step = Math.ceil(selected.length / CURVE_POINTS);
  const points: CurvePoint[] = [];
  let later = 0;
  for (let picks = selected.length; picks > 0; picks--) {
    const { gain } = selected[picks - 1];
    if (picks === selected.length || (picks - 1) % step === 0) {
      points.push({
        picks,
        gain,
        score: loss === undefined ? value - later : loss + lossPerGain * later,
      });
    }
    later += gain;
  }
  return points.reverse();
}
