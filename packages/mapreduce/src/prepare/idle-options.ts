// Options that a job accepts but makes no use of. None of them is ignored in silence.
import {
  flagOf,
  objectivesThat,
  PARAMETER_OPTIONS,
  parametersOf,
  type WeightedObjective,
} from "@greedi/core";
import type { JobInput } from "../job.ts";
import type { JobOptions } from "../options.ts";
import { traitsOf } from "./terms.ts";

function belongsTo(flag: string, owners: string[]): string {
  return `${flag} has no effect: it belongs to --objective ${owners.join(" and ")}`;
}

/** A notice for each such option of the objective. */
export function idleObjectiveOptions(
  options: JobOptions,
  terms: WeightedObjective[],
  hasItemWeights: boolean,
): string[] {
  const objectives = terms.map(({ objective }) => objective);
  const used = parametersOf(objectives);
  const idle = Object.entries(options)
    .filter(([name, value]) => value !== undefined && name in PARAMETER_OPTIONS && !(name in used))
    .map(([name]) =>
      belongsTo(
        flagOf(name),
        objectivesThat(({ parameters }) => parameters?.[name]),
      ),
    );
  if (hasItemWeights && !objectives.some(({ weighsItems }) => weighsItems)) {
    idle.push(
      belongsTo(
        "--item-weights",
        objectivesThat(({ weighsItems }) => weighsItems),
      ),
    );
  }
  return idle;
}

function whyNoSample(
  { options, represent }: JobInput,
  terms: WeightedObjective[],
  shards: number,
): string | undefined {
  const { algorithm } = options;
  if (!traitsOf(terms).sumsOverRows) return "this objective's gains are exact without one";
  if (algorithm === "greedy") return "--algorithm greedy scores on every row";
  const hasReducer = shards > 1 || algorithm === "sample-prune";
  return hasReducer || represent ? undefined : "a job of one shard has no reducer (see --shards)";
}

/** A notice for each such option of the search, once the number of shards is known. */
export function idleSearchOptions(
  job: JobInput,
  terms: WeightedObjective[],
  shards: number,
): string[] {
  const { epsilon, optimizer, algorithm, reducerSample } = job.options;
  const idle: string[] = [];
  if (epsilon !== undefined && optimizer !== "stochastic" && algorithm !== "sample-prune") {
    idle.push(
      "--epsilon has no effect: it belongs to --optimizer stochastic and --algorithm sample-prune",
    );
  }
  const why = reducerSample === undefined ? undefined : whyNoSample(job, terms, shards);
  if (why) idle.push(`--reducer-sample has no effect: ${why}`);
  return idle;
}
