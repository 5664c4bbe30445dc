import { BYTES_PER_CODE } from "@greedi/kernels";
import { branchesOf } from "../plans/tree.ts";
import type { JobPlan } from "../result.ts";
import type { Description } from "./describe.ts";
import type { LoadedJob } from "./load.ts";
import { estimateNearPairs } from "./near-pairs-estimate.ts";
import { PART_ROWS, type Sizing } from "./sizing.ts";

/** Lazy Greedy evaluates about this many gains for each candidate. */
const GAINS_PER_CANDIDATE = 3;
/** What `--exact`, `--refine` and Sample&Prune are assumed to take. */
const TYPICAL_PASSES = 5;

/**
 * Where they fit, a task keeps its distances as a matrix, and up to an eighth of them again in
 * lists of 8-byte entries.
 */
const BYTES_PER_PAIR = BYTES_PER_CODE + 1;

/** What a job would take, if every task passed on as many candidates as it may. */
export function estimate(loaded: LoadedJob, sizing: Sizing, job: Description): JobPlan {
  const { n, shards, capacity, traits, expectedPicks } = job;
  const { stored, candidate, demandRow, fixed } = sizing.footprint;
  const represented = (loaded.represent ?? loaded.input).count;
  const isDense = loaded.terms.some(({ objective }) => objective.metrics);
  const valuesPerRow =
    traits.sumsOverRows && isDense ? loaded.input.width : loaded.input.entries / n;
  const work = (candidates: number, demand: number): number =>
    2 *
    candidates *
    valuesPerRow *
    (traits.isMinimax ? expectedPicks : traits.sumsOverRows ? demand : GAINS_PER_CANDIDATE);
  const bytes = (candidates: number, demand: number): number =>
    fixed +
    candidates * candidate +
    (traits.sumsOverRows ? demand * (demandRow + BYTES_PER_PAIR * candidates) : 0);

  const mapperDemand =
    job.exact || shards === 1 ? represented : loaded.represent ? PART_ROWS : n / shards;
  const isRepeated = shards > 1 && (job.exact || job.algorithm === "sample-prune");
  let operations = work(n, mapperDemand) * (isRepeated ? TYPICAL_PASSES : 1);
  let taskBytes = bytes(sizing.largestShard, mapperDemand);
  let passedOn = 0;
  let treeDepth = 0;
  const demand = sizing.sample ?? represented;
  let counts: number[] = new Array(shards).fill(Math.min(sizing.passedOn, Math.ceil(n / shards)));
  for (; counts.length > 1; treeDepth++) {
    const branches = branchesOf(counts, (count) => count, capacity, treeDepth === 0) ?? [counts];
    const scoredOn =
      branches.length > 1 ? Math.min(demand, capacity.branchParts * PART_ROWS) : demand;
    counts = branches.map((branch) => {
      const candidates = branch.reduce((total, count) => total + count);
      const rows = scoredOn + (sizing.sample === undefined ? 0 : candidates);
      passedOn += candidates;
      operations += work(candidates, rows);
      taskBytes = Math.max(taskBytes, bytes(candidates, rows));
      return Math.min(candidates, sizing.passedOn);
    });
  }
  const scorings = 2 + Math.min(job.refine?.passes ?? 0, TYPICAL_PASSES);
  operations +=
    scorings * work(expectedPicks, represented) + (job.certify ? work(n, represented) : 0);

  return {
    objective: job.objective,
    algorithm: job.algorithm,
    n,
    width: loaded.input.width,
    shards,
    reducerSample: traits.sumsOverRows && shards > 1 && !job.nearPairs ? demand : undefined,
    treeDepth,
    memoryLimitBytes: job.memory,
    taskBytes: Math.ceil(Math.min(taskBytes, job.memory)),
    storeBytes: Math.ceil(
      stored * (n + (loaded.represent?.count ?? 0) + (sizing.sample ?? 0) + passedOn),
    ),
    operations: Math.ceil(operations),
    ...(job.nearPairs && estimateNearPairs(loaded, sizing, job.nearPairs)),
  };
}
