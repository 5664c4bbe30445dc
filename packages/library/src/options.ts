import {
  COUNT,
  functionOf,
  listOf,
  nameSchema,
  type OptionsOf,
  type OptionTable,
  PARAMETER_OPTIONS,
  parseNames,
  type ValueType,
  valueType,
} from "@greedi/core";
import { type ArrayData, LAYOUT_OPTIONS } from "@greedi/formats";
import {
  CONSTRAINT_OPTIONS,
  type JobHooks,
  type JobOptions,
  OBJECTIVE_OPTIONS,
  type Progress,
  RUN_OPTIONS,
  SEARCH_OPTIONS,
} from "@greedi/mapreduce";
import * as z from "zod/mini";

/**
 * A path (`-` is the standard input), several paths read as one input, or elements in memory.
 * Vectors are arrays of numbers, typed arrays, or `{ values, width }`. Sets are arrays of strings,
 * `Set`s, or `{ sets }`.
 */
export type Input = string | string[] | ArrayData;

function isObject(value: unknown): value is object {
  return typeof value === "object" && value !== null;
}

/** The elements themselves are checked as they are read. */
function isArrayData(value: unknown): boolean {
  return isObject(value) && !(value instanceof URL) && typeof (value as unknown[])[0] !== "string";
}

export const INPUT: ValueType<Input> = valueType(
  z.union([
    nameSchema,
    z.array(nameSchema).check(z.minLength(1)),
    z.custom<ArrayData>(isArrayData),
  ]),
  "a path, a list of paths, or elements in memory",
);

function pathOr<InMemory>(): ValueType<string | InMemory> {
  return valueType(z.union([nameSchema, z.custom<InMemory>(isObject)]), "a path or an object");
}

/** The data that comes with the input. */
const COMPANION_OPTIONS = {
  /** More columns: a table's path for files, and arrays by name for elements in memory. */
  attributes: {
    type: pathOr<Record<string, ArrayLike<string | number>>>(),
    placeholder: "<file>",
    help: "a table with a row for each element, for columns that the input lacks",
  },
  /** Pick from the input so as to represent these elements. Files are read as the input is. */
  represent: {
    type: INPUT,
    placeholder: "<file>",
    help: "pick from the input so as to represent this other set",
  },
  /** The items' weights: a table's path for files, and weights by item for elements in memory. */
  itemWeights: {
    type: pathOr<Record<string, number> | Map<string | number, number>>(),
    placeholder: "<file>",
    help: "a table of items and their weights",
  },
  /** For elements in memory: their names. Files have `idColumn`. */
  ids: { type: listOf(z.string(), "a list of strings") },
} satisfies OptionTable;

const ID_OPTIONS = {
  /** Like `initial`, but by id. An id that the input lacks is skipped with a warning. */
  initialIds: {
    type: listOf(z.string(), "a list of strings", (text, earlier = []) => [
      ...earlier,
      ...parseNames(text),
    ]),
    placeholder: "<a,b,...>",
    help: "elements chosen already, by id; repeats",
  },
} satisfies OptionTable;

const HOOK_OPTIONS = {
  signal: { type: valueType(z.instanceof(AbortSignal), "an AbortSignal") },
  onProgress: { type: functionOf<(progress: Progress) => void>() },
  onNotice: { type: functionOf<(message: string) => void>() },
  onWarning: { type: functionOf<(message: string) => void>() },
} satisfies Record<keyof JobHooks, unknown>;

const EMBEDDED_OPTIONS = {
  /** How many worker threads compute. Default: one for each core. It never changes the answer. */
  threads: {
    type: COUNT,
    placeholder: "<n>",
    help: "worker threads of an embedded run (default: one for each core)",
  },
} satisfies OptionTable;

/** Every option, under the headings of the command's help. */
export const OPTION_GROUPS = {
  Constraints: CONSTRAINT_OPTIONS,
  Objective: { ...OBJECTIVE_OPTIONS, ...ID_OPTIONS, ...PARAMETER_OPTIONS },
  Algorithm: SEARCH_OPTIONS,
  Input: { ...LAYOUT_OPTIONS, ...COMPANION_OPTIONS },
  Running: { ...RUN_OPTIONS, ...EMBEDDED_OPTIONS, ...HOOK_OPTIONS },
} as Record<"Constraints" | "Objective" | "Algorithm" | "Input" | "Running", OptionTable>;

export const OPTIONS: OptionTable = Object.assign({}, ...Object.values(OPTION_GROUPS));

/** What to select, and how to read the input. */
export interface SubmitOptions
  extends JobOptions,
    OptionsOf<typeof LAYOUT_OPTIONS>,
    OptionsOf<typeof COMPANION_OPTIONS>,
    OptionsOf<typeof ID_OPTIONS>,
    JobHooks {}

/** The options of a job that runs in this process. */
export interface SelectOptions extends SubmitOptions, OptionsOf<typeof EMBEDDED_OPTIONS> {}
