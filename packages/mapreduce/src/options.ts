// The options of a job. Constraints and the objectives' parameters are declared in their own files.
import {
  ABOVE_ZERO,
  CONSTRAINTS,
  COUNT,
  FRACTION,
  functionOf,
  INDICES,
  listOf,
  METRICS,
  NAME,
  NORMALIZATIONS,
  NOT_NEGATIVE,
  nameSchema,
  OBJECTIVE_NAMES,
  type OptionsOf,
  type OptionTable,
  oneOf,
  type ParameterOptions,
  PROPER_FRACTION,
  parseAssignment,
  parseNames,
  parseSize,
  repeated,
  SCORE_PARAMETERS,
  SWITCH,
  UsageError,
  valueType,
  WHOLE,
} from "@greedi/core";
import * as z from "zod/mini";

export const ALGORITHMS = ["randgreedi", "greedy", "greedi", "sample-prune", "neighbours"] as const;
export type Algorithm = (typeof ALGORITHMS)[number];

const BY_COLUMN = "column:";

function parseMix(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const added = parseNames(text).map((term) => parseAssignment(term, "NAME=WEIGHT,NAME=WEIGHT"));
  const terms = [...Object.entries(earlier), ...added];
  const weights = Object.fromEntries(terms);
  if (Object.keys(weights).length < terms.length) throw new UsageError("Name each objective once.");
  return weights;
}

function parsePartition(text: string): string | { column: string } {
  return text.startsWith(BY_COLUMN) ? { column: text.slice(BY_COLUMN.length) } : text;
}

function parseCondition(text: string): { column: string; value: string } {
  const at = text.indexOf("=");
  if (at < 1) throw new UsageError("Write it as COLUMN=VALUE.");
  return { column: text.slice(0, at).trim(), value: text.slice(at + 1) };
}

const OWN_CONSTRAINT_OPTIONS = {
  /**
   * Any hereditary constraint: whether these element indices may be picked together. Whatever it
   * allows, it must allow every subset of. On a cluster, use a constraint plugin instead.
   */
  independent: { type: functionOf<(indices: number[]) => boolean>() },
} satisfies OptionTable;

export const CONSTRAINT_OPTIONS: OptionTable = { ...CONSTRAINTS, ...OWN_CONSTRAINT_OPTIONS };

/** These say what a selection is worth. */
export const OBJECTIVE_OPTIONS = {
  /** A built-in objective or a plugin's. The default depends on what the input holds. */
  objective: {
    type: NAME,
    placeholder: "<name>",
    help: `${OBJECTIVE_NAMES.join(", ")} (default: by what the input holds)`,
  },
  /** A weighted sum of objectives, in place of `objective`: positive weights by name. */
  mix: {
    type: valueType(
      z
        .record(nameSchema, z.custom<number>(ABOVE_ZERO.accepts))
        .check(z.refine((weights) => Object.keys(weights).length > 0)),
      "objectives with weights above 0",
      { fromText: parseMix },
    ),
    placeholder: "<name=weight,...>",
    help: "a weighted sum of objectives",
  },
  /** Default: the objective's own. */
  metric: {
    type: oneOf(METRICS),
    placeholder: "<name>",
    help: `${METRICS.join(", ")} (default: the objective's own)`,
  },
  /** Default: `none`. */
  normalize: {
    type: oneOf(NORMALIZATIONS),
    placeholder: "<how>",
    help: `${NORMALIZATIONS.join(", ")} (default: none)`,
  },
  /** Indices of elements chosen already. They count in the value and use up no constraint. */
  initial: {
    type: INDICES,
    placeholder: "<i,j,...|file>",
    help: "elements chosen already: indices, or a file such as an earlier result; repeats",
  },
  /** More initial elements: all those that have `value` in `column`. */
  initialWhere: {
    type: valueType(
      z.strictObject({ column: nameSchema, value: z.string() }),
      "a column and a value",
      { fromText: parseCondition },
    ),
    placeholder: "<column=value>",
    help: "start from the rows that have this value in this column",
  },
  /** The column of each row's weight, 0 or more. With `represent`, it is a column of those rows. */
  weights: {
    type: NAME,
    placeholder: "<column>",
    help: "each row's weight, such as its population",
  },
  /** The column of classes: a pick then serves only the rows of its own. */
  within: {
    type: NAME,
    placeholder: "<column>",
    help: "a pick serves only the rows that share its value in this column",
  },
  /** The column of scores. `scoreWeight` times the picks' scores is added to the objective. */
  scores: {
    type: NAME,
    placeholder: "<column>",
    help: "also prefer the elements that score high in this column",
  },
  ...SCORE_PARAMETERS,
  /** Modules whose default export is a constraint, which applies, or an objective to name. */
  plugins: {
    type: listOf(nameSchema, "a list of paths to modules", repeated(String)),
    flag: "plugin",
    placeholder: "<module>",
    help: "load an objective or a constraint of your own; repeats",
  },
} satisfies OptionTable;

/** These say how to search. Scoring a given selection ignores them. */
export const SEARCH_OPTIONS = {
  /** Default: `randgreedi`, or `neighbours` where that wins and `shards` is not given. */
  algorithm: {
    type: oneOf(ALGORITHMS),
    placeholder: "<name>",
    help: `${ALGORITHMS.join(", ")} (default: randgreedi, or neighbours where that wins)`,
  },
  /** Default: chosen from the data and the options, never from the machine. */
  shards: {
    type: COUNT,
    placeholder: "<m>",
    help: "how many mappers share the input (default: from the data and the options)",
  },
  /** Default: 0. */
  seed: { type: WHOLE, placeholder: "<n>", help: "the seed of every random choice (default: 0)" },
  /** Pick the fewest elements that reach this fraction of the whole input's value, in (0, 1]. */
  target: {
    type: FRACTION,
    placeholder: "<fraction>",
    help: "pick the fewest elements that reach this share of the whole input's value",
  },
  /** Pick the fewest elements whose loss is at most this. */
  targetLoss: {
    type: NOT_NEGATIVE,
    placeholder: "<x>",
    help: "pick the fewest elements whose loss is at most this",
  },
  /** With either target: the column of costs, to pick the cheapest elements and not the fewest. */
  cost: {
    type: NAME,
    placeholder: "<column>",
    help: "with a target: pick the cheapest elements by this column, not the fewest",
  },
  /** Go on picking through zero gains. */
  fill: { type: SWITCH, help: "go on picking through zero gains" },
  /** Run more rounds, until the answer is provably centralized Greedy's. */
  exact: {
    type: SWITCH,
    help: "run more rounds, until the answer is provably centralized Greedy's",
  },
  /** With `exact`: stop after this many map rounds, proven or not. */
  maxRounds: {
    type: COUNT,
    placeholder: "<n>",
    help: "with --exact: stop after n map rounds, proven or not",
  },
  /** Swap picks until no swap helps. Default: one cheap pass, for the clustering objectives. */
  refine: {
    type: SWITCH,
    help: "swap picks until no swap helps (default: one pass, for the clustering objectives)",
    helpWhenOff: "make no swaps",
  },
  /** Compute a bound on the optimum. Default: only where that costs one linear pass. */
  certify: {
    type: SWITCH,
    help: "bound the optimum (default: only where that costs one linear pass)",
    helpWhenOff: "compute no bound",
  },
  /** How `greedi` splits the elements into shards. Default: `block`. */
  partition: {
    type: valueType(
      z.union([z.enum(["block", "round-robin"]), z.strictObject({ column: nameSchema })]),
      "block, round-robin or a named column",
      { fromText: parsePartition },
    ),
    placeholder: "<how>",
    help: "greedi: block, round-robin or column:NAME (default: block)",
  },
  /**
   * The rows that the reducer scores on, besides its candidates. Default: all, or a large sample.
   */
  reducerSample: {
    type: WHOLE,
    placeholder: "<n>",
    help: "the rows that the reducer scores on, besides its candidates",
  },
  /** Default: `lazy`. */
  optimizer: {
    type: oneOf(["lazy", "stochastic"]),
    placeholder: "<name>",
    help: "lazy or stochastic (default: lazy)",
  },
  /** The slack of `stochastic` and of `sample-prune`, in (0, 1). Smaller is better and slower. */
  epsilon: {
    type: PROPER_FRACTION,
    placeholder: "<x>",
    help: "the slack of stochastic (default: 0.01) and of sample-prune (default: 0.2)",
  },
} satisfies OptionTable;

export const RUN_OPTIONS = {
  /** The most bytes that one task may use. Shards and samples are sized to fit. Default: 2 GiB. */
  memory: {
    type: { ...COUNT, expected: "a number of bytes, 1 or more", fromText: parseSize },
    placeholder: "<size>",
    help: "the most that one task may use, such as 512M (default: 2G)",
  },
  /** Refuse the job, with a `UsageError`, in place of any warning. */
  strict: { type: SWITCH, help: "refuse the job in place of any warning" },
} satisfies OptionTable;

/** What to maximize, under which constraints, and how. */
export interface JobOptions
  extends OptionsOf<typeof CONSTRAINTS>,
    OptionsOf<typeof OWN_CONSTRAINT_OPTIONS>,
    OptionsOf<typeof OBJECTIVE_OPTIONS>,
    ParameterOptions,
    OptionsOf<typeof SEARCH_OPTIONS>,
    OptionsOf<typeof RUN_OPTIONS> {}

export function hasTarget({ target, targetLoss }: JobOptions): boolean {
  return target !== undefined || targetLoss !== undefined;
}
