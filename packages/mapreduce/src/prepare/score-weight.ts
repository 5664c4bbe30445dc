// The default of `--score-weight`. Objectives differ in scale by many powers of ten, so it is
// measured: Greedy runs on a few rows, and the span of the scores is made worth a typical gain.
import {
  cardinality,
  createOracle,
  type Elements,
  type JobSize,
  lazyGreedy,
  type ObjectiveContext,
  positions,
  sum,
  type WeightedObjective,
} from "@greedi/core";

const TRIAL_ROWS = 512;
const TRIAL_PICKS = 64;

/** The indices of the evenly spaced rows that the trial runs on. */
export function trialRows(count: number): number[] {
  const rows = Math.min(count, TRIAL_ROWS);
  return Array.from({ length: rows }, (_, row) => Math.floor((row * count) / rows));
}

/** `terms` are the job's, without the scores, and `span` is the highest score less the lowest. */
export function defaultScoreWeight(
  terms: WeightedObjective[],
  trial: Elements,
  context: Omit<ObjectiveContext, "demand" | "everyone">,
  size: JobSize,
  span: number,
): number {
  const { count } = trial.rows;
  const demand = [{ count, weight: size.rows / count, load: () => trial.rows }];
  const settings = { ...context.settings, within: undefined };
  const oracle = createOracle(terms, trial, { ...context, settings, demand, everyone: demand });
  const constraint = cardinality(1 + Math.min(size.picks, TRIAL_PICKS));
  const options = { arena: context.arena, among: positions(count), size: count };
  const { gains } = lazyGreedy(oracle, constraint, options);
  // The first gain is mostly a constant wherever there is a loss.
  const later = gains.length > 1 ? gains.slice(1) : gains;
  // Where picks share out the rows, more of them gain less each.
  const isShared = terms.some(({ objective }) => objective.sumsOverRows);
  const typicalGain = sum(later) / (isShared ? Math.max(size.picks, later.length) : later.length);
  return (typicalGain || 1) / (span || 1);
}
