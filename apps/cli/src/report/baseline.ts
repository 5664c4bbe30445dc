import { randomStream, similarityPerDistance } from "@greedi/core";
import type { Evaluation, Result } from "@greedi/mapreduce";
import { isLossAlone } from "../summary/certificate.ts";

const DRAWS = 5;
/**
 * Past this many pairs of a row and a pick, scoring a draw is a job in itself, and one is enough.
 */
const CHEAP_PAIRS = 1e9;
const CURVE_POINTS = 300;

function drawUniformly(
  count: number,
  n: number,
  taken: Set<number>,
  random: () => number,
): number[] {
  const drawn = new Set<number>();
  while (drawn.size < count) {
    const index = Math.floor(random() * n);
    if (!taken.has(index)) drawn.add(index);
  }
  return [...drawn];
}

/** Each row waits for an exponential time at the rate of its weight, and the first to come win. */
function drawByWeight(
  count: number,
  weights: number[],
  taken: Set<number>,
  random: () => number,
): number[] {
  const times = weights.map((weight) =>
    weight > 0 ? -Math.log1p(-random()) / weight : Number.MAX_VALUE,
  );
  const open = [...times.keys()].filter((index) => !taken.has(index));
  return open.sort((a, b) => times[a] - times[b]).slice(0, count);
}

/** Random selections of the result's size, without its initial elements. */
export function randomSelections(
  { n, seed, selected, initial = [] }: Result,
  weightBatches: Float64Array[] = [],
): number[][] {
  const random = randomStream(seed, "baseline");
  const taken = new Set(initial);
  const weights = weightBatches.flatMap((batch) => Array.from(batch));
  return Array.from({ length: n * selected.length > CHEAP_PAIRS ? 1 : DRAWS }, () =>
    weights.length > 0
      ? drawByWeight(selected.length, weights, taken, random)
      : drawUniformly(selected.length, n, taken, random),
  );
}

export interface CurvePoint {
  picks: number;
  gain: number;
  /** The loss where the objective has one, and otherwise the value. */
  score: number;
}

/** How a selection fares after each pick, at a few hundred of them at most. */
export function curveOf(evaluation: Evaluation, { metric }: Result): CurvePoint[] {
  const { value, loss = 0, selected } = evaluation;
  const lossPerGain = 1 / similarityPerDistance(metric);
  const isLoss = isLossAlone(evaluation);
  const step = Math.ceil(selected.length / CURVE_POINTS);
  const points: CurvePoint[] = [];
  let later = 0;
  for (let picks = selected.length; picks > 0; picks--) {
    const { gain } = selected[picks - 1];
    if (picks === selected.length || (picks - 1) % step === 0) {
      points.push({
        picks,
        gain,
        score: isLoss ? loss + lossPerGain * later : value - later,
      });
    }
    later += gain;
  }
  return points.reverse();
}
