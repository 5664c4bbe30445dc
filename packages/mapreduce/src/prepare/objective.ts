import {
  type Metric,
  type Objective,
  type ObjectiveSettings,
  type ReadRequest,
  type Rows,
  UsageError,
  type WeightedObjective,
} from "@greedi/core";
import type { JobInput } from "../job.ts";
import type { JobOptions } from "../options.ts";
import type { Plugins } from "../plugins.ts";
import type { Traits } from "../spec.ts";
import { objectiveNamed, withObjectives } from "../terms.ts";

/** The objective that each parameter belongs to. */
const PARAMETERS = {
  lambda: "graph-cut",
  saturation: "saturated-coverage",
  concave: "feature-based",
  bandwidth: "log-det",
  noise: "log-det",
} as const;

function metricsOf({ metrics = [], precomputed }: Objective): readonly Metric[] {
  return precomputed ? [...metrics, "precomputed"] : metrics;
}

function weightsOf({
  objective,
  mix,
  metric,
  normalize = "none",
}: JobOptions): Record<string, number> | undefined {
  if (objective !== undefined && mix) throw new UsageError("give --objective or --mix, not both");
  if (mix) return mix;
  if (objective !== undefined) return { [objective]: 1 };
  return metric || normalize !== "none" ? { "facility-location": 1 } : undefined;
}

function termsOf(
  weights: Record<string, number>,
  options: JobOptions,
  plugins: Plugins,
): WeightedObjective[] {
  const { metric, normalize = "none" } = options;
  const named = Object.entries(weights).map(([name, weight]) => {
    const metrics = metricsOf(objectiveNamed(name, plugins));
    return { name, weight, metric: metric && metrics.includes(metric) ? metric : metrics[0] };
  });
  if (metric && !named.some((term) => term.metric === metric)) {
    const metrics = named.flatMap(({ name }) => metricsOf(objectiveNamed(name, plugins)));
    const takes =
      metrics.length > 0
        ? `takes --metric ${[...new Set(metrics)].join(" or ")}`
        : "takes no --metric";
    throw new UsageError(`${Object.keys(weights).join(" + ")} ${takes}, so not ${metric}`);
  }
  const terms = withObjectives(named, plugins);
  for (const term of terms) {
    const allowed = term.metric === "haversine" ? ["none"] : term.objective.normalizations;
    if (allowed && !allowed.includes(normalize)) {
      const subject = term.metric ? `${term.name} with --metric ${term.metric}` : term.name;
      throw new UsageError(
        `${subject} takes --normalize ${allowed.join(" or ")}, so not ${normalize}`,
      );
    }
  }
  return terms;
}

/** The objective's terms, if the options settle them. Otherwise the data does. */
export function namedTerms(options: JobOptions, plugins: Plugins): WeightedObjective[] | undefined {
  const weights = weightsOf(options);
  return weights && termsOf(weights, options, plugins);
}

export function defaultTerms(
  rows: Rows,
  options: JobOptions,
  plugins: Plugins,
): WeightedObjective[] {
  return termsOf({ [rows.values ? "facility-location" : "coverage"]: 1 }, options, plugins);
}

/** The job without its options about how to search. A partition's column stays out of the features. */
export function forScoring(job: JobInput): JobInput {
  const {
    exact,
    maxRounds,
    epsilon,
    refine,
    certify,
    target,
    optimizer,
    reducerSample,
    shards,
    algorithm,
    partition,
    ...rest
  } = job.options;
  const dealing =
    typeof partition === "object" ? ({ algorithm: "greedi", partition } as const) : {};
  return { ...job, options: { ...rest, ...dealing } };
}

export function preference(terms: WeightedObjective[] = []): ReadRequest["prefer"] {
  const wishes = terms.map(({ objective }) => objective.prefers);
  if (wishes.includes("vectors") || terms.some(({ metric }) => metric)) return "vectors";
  return wishes.includes("sets") ? "sets" : undefined;
}

export function traitsOf(terms: WeightedObjective[]): Traits {
  const only = terms.length === 1 && terms[0].weight === 1 ? terms[0].objective : undefined;
  return {
    monotone: terms.every(({ objective }) => objective.monotone),
    sumsOverRows: terms.some(({ objective }) => objective.sumsOverRows),
    clusters: only?.clusters ?? false,
    hasLoss: only?.hasLoss ?? false,
  };
}

export function settingsOf(
  terms: WeightedObjective[],
  options: JobOptions,
  defaultLambda: number,
): ObjectiveSettings {
  return {
    terms: terms.map(({ name, weight, metric }) => ({ name, weight, metric })),
    normalize: options.normalize ?? "none",
    lambda: options.lambda ?? defaultLambda,
    saturation: options.saturation ?? 0.1,
    concave: options.concave ?? "sqrt",
    bandwidth: options.bandwidth,
    noise: options.noise ?? 1,
  };
}

export function idleParameters(
  terms: WeightedObjective[],
  options: JobOptions,
  hasItemWeights: boolean,
): string[] {
  const uses = (...names: string[]): boolean => terms.some(({ name }) => names.includes(name));
  const idle = Object.entries(PARAMETERS)
    .filter(
      ([option, owner]) => options[option as keyof typeof PARAMETERS] !== undefined && !uses(owner),
    )
    .map(([option, owner]) => `--${option} has no effect: it belongs to --objective ${owner}`);
  if (hasItemWeights && !uses("coverage", "probabilistic-coverage")) {
    idle.push(
      "--item-weights has no effect: it belongs to --objective coverage and probabilistic-coverage",
    );
  }
  if (
    options.epsilon !== undefined &&
    options.optimizer !== "stochastic" &&
    options.algorithm !== "sample-prune"
  ) {
    idle.push(
      "--epsilon has no effect: it belongs to --optimizer stochastic and --algorithm sample-prune",
    );
  }
  if (options.reducerSample !== undefined && !traitsOf(terms).sumsOverRows) {
    idle.push("--reducer-sample has no effect: this objective's gains are exact without one");
  }
  return idle;
}
