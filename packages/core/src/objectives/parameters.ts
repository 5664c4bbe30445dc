import type { Option, ValueOf } from "../options/option.ts";
import type { Statistics } from "../settings.ts";

/** What a parameter's default may depend on. */
export interface JobSize {
  /** The number of rows that objectives sum over, or their total weight. */
  rows: number;
  /** The job's k, or else about as many picks as its constraints allow. */
  picks: number;
}

/**
 * A number or a choice that an objective takes. Its flag, its option in the library and its place
 * in a result's `parameters` follow from this. One with no default must be given, and giving it
 * chooses its objective.
 */
export interface Parameter<Value = unknown> extends Option<Value> {
  /** It says what the parameter is, and what its default is. */
  help: string;
  default?(size: JobSize): Value;
  /** A default that is known only once the input is measured. */
  measuredDefault?(statistics: Statistics, size: JobSize): Value;
}

export type ParameterTable = Record<string, Parameter>;

export type ParameterValues<Table = ParameterTable> = {
  [Name in keyof Table]: ValueOf<Table[Name]>;
};

export function isRequired(parameter: Parameter): boolean {
  return !parameter.default && !parameter.measuredDefault;
}

/** The given values of a table's parameters, and the defaults that are known. */
export function withDefaults(
  table: ParameterTable,
  given: ParameterValues,
  size: JobSize,
  statistics?: Statistics,
): ParameterValues {
  const values = Object.entries(table).map(([name, parameter]) => {
    const measured = (): unknown => statistics && parameter.measuredDefault?.(statistics, size);
    return [name, given[name] ?? parameter.default?.(size) ?? measured()];
  });
  return Object.fromEntries(values);
}
