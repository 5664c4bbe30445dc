import { constraintFlags, matroidCount, sum } from "@greedi/core";
import { hasTarget } from "../options.ts";
import { type GreedyBound, JOB_FORMAT_VERSION, type JobSpec } from "../spec.ts";
import type { LoadedJob } from "./load.ts";
import { hasPairs, refinement } from "./refinement.ts";
import type { Sizing } from "./sizing.ts";
import { traitsOf } from "./terms.ts";

const STOCHASTIC_EPSILON = 0.01;
const THRESHOLD_STEP = 0.2;

/** A job's spec, but for where its data is. */
export type Description = Omit<JobSpec, "input" | "represent" | "sample">;

function greedyBound({
  job,
  limits,
  plugins,
  terms,
  settings,
}: LoadedJob): GreedyBound | undefined {
  const isNonNegative = terms.every(
    ({ objective }) =>
      objective.monotone ||
      objective.isNonNegative?.(
        settings.parameters,
        job.represent !== undefined || settings.weights !== undefined,
      ),
  );
  if (!isNonNegative || job.options.independent) return undefined;
  const custom = plugins.filter((plugin) => plugin.kind === "constraint");
  const isOneBudget = limits.budgets.length === 1 && constraintFlags(limits).length === 1;
  if (isOneBudget && custom.length === 0) return { kind: "knapsack" };
  const counts = [matroidCount(limits), ...custom.map((plugin) => plugin.p)];
  if (!counts.every((count) => count !== undefined)) return undefined;
  const p = sum(counts);
  return p === 0 ? { kind: "cardinality" } : { kind: "p-system", p };
}

function targetOf({ job: { options }, columns }: LoadedJob): JobSpec["target"] {
  const { target: fraction, targetLoss: loss, cost } = options;
  if (!hasTarget(options) && cost === undefined) return undefined;
  return { fraction, loss, cost: cost === undefined ? cost : columns.attributeOf(cost, "cost") };
}

export function describe(loaded: LoadedJob, sizing: Sizing): Description {
  const { algorithm, nearPairs, shards, memory, capacity } = sizing;
  const { job, input, terms, limits, plugins } = loaded;
  const { options } = job;
  const hasBuiltInLimit =
    limits.k !== undefined || limits.quotas.length + limits.budgets.length > 0;
  const isCheapToCertify =
    hasBuiltInLimit && !hasTarget(options) && terms.every(({ objective }) => objective.isLinear);
  return {
    formatVersion: JOB_FORMAT_VERSION,
    inputName: input.name,
    n: input.count,
    objective: options.mix ? "mixture" : terms[0].name,
    settings: loaded.settings,
    traits: traitsOf(terms),
    limits,
    columns: loaded.columns.requests.map(({ name }) => name),
    plugins: plugins.map(({ name }) => name),
    constraintPlugins: plugins.filter(({ kind }) => kind === "constraint").map(({ name }) => name),
    asksIndependence: options.independent !== undefined,
    initial: loaded.initial,
    initialIds: loaded.initialIds,
    algorithm,
    nearPairs,
    shards,
    seed: options.seed ?? 0,
    memory,
    capacity,
    expectedPicks: loaded.expectedPicks,
    fill: options.fill ?? false,
    stochastic:
      options.optimizer === "stochastic" ? (options.epsilon ?? STOCHASTIC_EPSILON) : undefined,
    thresholdStep: options.epsilon ?? THRESHOLD_STEP,
    exact: options.exact ? { maxRounds: options.maxRounds } : undefined,
    refine: refinement(loaded, sizing),
    certify: options.certify ?? isCheapToCertify,
    tightBound: options.certify === true && hasPairs(loaded),
    target: targetOf(loaded),
    greedyBound: greedyBound(loaded),
    hasIds: input.hasIds,
    idColumn: job.dataset.idColumn?.(),
    size: loaded.size,
    warnings: loaded.warnings,
  };
}
