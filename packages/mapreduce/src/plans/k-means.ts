// Picks that were chosen from a sample are rarely the best rows for their clusters. A few steps of
// k-means find better clusters, and then every row of the input competes to stand for its own.
import type { JobSpec } from "../spec.ts";
import { type Plan, round, single } from "./rounds.ts";
import { judge, partGroups } from "./scoring.ts";
import type { Attempt } from "./search.ts";

/** Twice as many lower the loss by about 0.1%. */
const STEPS = 8;

/** Each step takes another `sampled` shards, and so does the trial of the moved picks. */
export function* moveByKMeans(spec: JobSpec, attempt: Attempt, sampled: number): Plan<Attempt> {
  const { blob: start } = attempt;
  const sample = (turn: number): number[][] =>
    Array.from({ length: sampled }, (_, place) => [(turn * sampled + place) % spec.shards]);
  let steps: string[] = [];
  for (let turn = 1; turn <= STEPS; turn++) {
    const works = sample(turn).map((parts) => ({ start, steps, parts }));
    steps = (yield* round("k-means", "mapper", "kMeansStep", works)).map(({ blob }) => blob);
  }
  const works = partGroups(spec).map((parts) => ({ start, steps, parts }));
  const nominated = yield* round("refine", "mapper", "nominateByKMeans", works);
  const nominees = nominated.map(({ blob }) => blob);
  const { blob } = yield* single("move", "move", { answer: start, nominees });
  // Means suit squared distances best, so under another metric the moves may do harm.
  const trial = yield* judge(spec, [attempt, { blob }], { groups: sample(STEPS + 1) });
  return trial.summary.winner === 0 ? attempt : { ...attempt, blob };
}
