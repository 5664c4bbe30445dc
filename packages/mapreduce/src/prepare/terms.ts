import {
  type ColumnRequest,
  defaultObjective,
  flagOf,
  impliedObjective,
  isRequired,
  type JobSize,
  type Metric,
  type Objective,
  type ObjectiveSettings,
  type ReadRequest,
  type Rows,
  scores,
  signedScores,
  similarityPerDistance,
  UsageError,
  type WeightedObjective,
} from "@greedi/core";
import type { JobInput } from "../job.ts";
import { objectiveNamed, parameterValues, withObjectives } from "../objectives.ts";
import type { JobOptions } from "../options.ts";
import { SEARCH_OPTIONS } from "../options.ts";
import type { Plugins } from "../plugins.ts";
import type { Traits } from "../spec.ts";
import type { Columns } from "./columns.ts";

function metricsOf({ metrics = [], variants = {} }: Objective): readonly Metric[] {
  return [...metrics, ...(Object.keys(variants) as Metric[])];
}

function weightsOf(options: JobOptions): Record<string, number> | undefined {
  const { objective, mix } = options;
  if (objective !== undefined && mix) throw new UsageError("give --objective or --mix, not both");
  if (mix) return mix;
  const name = objective ?? impliedObjective(options);
  return name === undefined ? undefined : { [name]: 1 };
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
    for (const [name, parameter] of Object.entries(term.objective.parameters ?? {})) {
      if (isRequired(parameter) && options[name as keyof JobOptions] === undefined) {
        throw new UsageError(`${term.name} needs ${flagOf(name)}`);
      }
    }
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
  return termsOf({ [defaultObjective(rows)]: 1 }, options, plugins);
}

/** The job without its options about how to search. The columns that they name stay no features. */
export function forScoring(job: JobInput): JobInput {
  const { partition, cost } = job.options;
  const kept = Object.entries(job.options).filter(([name]) => !(name in SEARCH_OPTIONS));
  const byColumn =
    typeof partition === "object" ? ({ algorithm: "greedi", partition } as const) : {};
  return { ...job, options: { ...Object.fromEntries(kept), ...byColumn, cost } };
}

export function preference(terms: WeightedObjective[] = []): ReadRequest["prefer"] {
  const wishes = terms.map(({ objective }) => objective.prefers);
  if (wishes.includes("vectors") || terms.some(({ metric }) => metric)) return "vectors";
  return wishes.includes("sets") ? "sets" : undefined;
}

export function traitsOf(terms: WeightedObjective[]): Traits {
  const main = terms.filter(({ objective }) => !objective.isAddition);
  const only = main.length === 1 && main[0].weight === 1 ? main[0].objective : undefined;
  const isValueOfLoss = only?.hasLoss && terms.length === 1;
  return {
    monotone: terms.every(({ objective }) => objective.monotone),
    sumsOverRows: terms.some(({ objective }) => objective.sumsOverRows),
    clusters: only?.clusters ?? false,
    hasLoss: only?.hasLoss ?? false,
    isMinimax: only?.isMinimax,
    valuePerLoss: isValueOfLoss ? similarityPerDistance(terms[0].metric) : undefined,
  };
}

/** The terms, and after them the scores if the job has any. */
export function withScores(
  terms: WeightedObjective[],
  options: JobOptions,
  columns: Columns,
): WeightedObjective[] {
  if (options.scores === undefined) return terms;
  const { least } = columns.rangeOf(columns.attributeOf(options.scores, "number"));
  const objective = least < 0 ? signedScores : scores;
  return [...terms, { name: objective.name, weight: 1, objective }];
}

/** `columns` are the input's, and `ofRows` those of the represented rows. */
export function settingsOf(
  terms: WeightedObjective[],
  options: JobOptions,
  size: JobSize,
  columns: Columns,
  ofRows: Columns,
): ObjectiveSettings {
  const named = (from: Columns, type: ColumnRequest["type"], name?: string) =>
    name === undefined ? undefined : { name, attribute: from.attributeOf(name, type) };
  const within = named(columns, "label", options.within);
  return {
    terms: terms.map(({ objective, ...term }) => term),
    normalize: options.normalize ?? "none",
    parameters: parameterValues(terms, { ...options }, size),
    weights: named(ofRows, "cost", options.weights),
    scores: named(columns, "number", options.scores),
    within: within && { ...within, ofRows: ofRows.attributeOf(within.name, "label") },
  };
}
