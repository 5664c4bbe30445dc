// What follows from the list of objectives in built-in.ts.
import type { OptionsOf, OptionTable } from "../options/option.ts";
import type { Rows } from "../rows.ts";
import type { Metric } from "../settings.ts";
import * as builtIn from "./built-in.ts";
import type { Objective } from "./objective.ts";
import { isRequired, type ParameterTable } from "./parameters.ts";

export const OBJECTIVES: readonly Objective[] = Object.values<Objective>(builtIn).sort((a, b) =>
  a.name < b.name ? -1 : 1,
);

export const OBJECTIVE_NAMES: readonly string[] = OBJECTIVES.map(({ name }) => name);

/** The names of the objectives that have some trait, for messages. */
export function objectivesThat(hasTrait: (objective: Objective) => unknown): string[] {
  return OBJECTIVES.filter(hasTrait).map(({ name }) => name);
}

/** The parameters of all these objectives. */
export function parametersOf(objectives: readonly Objective[]): ParameterTable {
  return Object.assign({}, ...objectives.map(({ parameters }) => parameters));
}

/** Every objective's parameters as options, whose help says which objective they belong to. */
export const PARAMETER_OPTIONS: OptionTable = Object.fromEntries(
  OBJECTIVES.flatMap(({ name: owner, parameters = {} }) =>
    Object.entries(parameters).map(([name, parameter]) => [
      name,
      { ...parameter, help: `${owner}: ${parameter.help}` },
    ]),
  ),
);

type BuiltIn = (typeof builtIn)[keyof typeof builtIn];
/** The union of the objectives' tables, less the open-ended type of those that have none. */
type Tables<Each = BuiltIn> =
  Each extends Objective<infer Table> ? (string extends keyof Table ? never : Table) : never;
/** The arguments of a union of functions are inferred as an intersection. */
type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

export type ParameterOptions = OptionsOf<Intersection<Tables>>;

/** The objective that these options imply without naming one, if they do. */
export function impliedObjective(options: {
  metric?: Metric;
  normalize?: string;
}): string | undefined {
  const given: Record<string, unknown> = options;
  const isChosen = ({ parameters = {} }: Objective): boolean =>
    Object.entries(parameters).some(
      ([name, each]) => isRequired(each) && given[name] !== undefined,
    );
  const measuresDistances =
    options.metric !== undefined || (options.normalize ?? "none") !== "none";
  return (
    objectivesThat(isChosen)[0] ?? (measuresDistances ? builtIn.facilityLocation.name : undefined)
  );
}

/** The objective for such rows, when the options imply none. */
export function defaultObjective(rows: Rows): string {
  return (rows.values ? builtIn.facilityLocation : builtIn.coverage).name;
}
