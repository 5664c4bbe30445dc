import { inspect } from "node:util";
import type { ClusterOptions } from "@greedi/cluster";
import { CONCAVES, METRICS, NORMALIZATIONS, UsageError } from "@greedi/core";
import { FORMATS, type ReadOptions } from "@greedi/formats";
import { ALGORITHMS } from "@greedi/mapreduce";
import * as z from "zod/mini";
import type { SelectOptions } from "./options.ts";

/** A schema, and what to tell whoever breaks it. */
type Rule = readonly [schema: z.ZodMiniType, expected: string, isSecret?: boolean];

const name = z.string().check(z.minLength(1));
const whole = z.int().check(z.gte(0));
const object = z.custom((value) => typeof value === "object" && value !== null);
const positive = z.number().check(z.gt(0));

const COUNT: Rule = [z.int().check(z.gte(1)), "a whole number, 1 or more"];
const WHOLE: Rule = [whole, "a whole number, 0 or more"];
const POSITIVE: Rule = [positive, "a number above 0"];
const FRACTION: Rule = [positive.check(z.lte(1)), "a number above 0 and at most 1"];
const BOOLEAN: Rule = [z.boolean(), "true or false"];
const NAME: Rule = [name, "a name"];
const NAMES: Rule = [z.array(name).check(z.minLength(1)), "a list of column names"];
const FUNCTION: Rule = [z.custom((value) => typeof value === "function"), "a function"];
const INDICES: Rule = [z.array(whole), "a list of indices: whole numbers, 0 or more"];
/** Elements are checked as they are read. */
const INPUT: Rule = [
  z.union([
    name,
    z.array(name).check(z.minLength(1)),
    object.check(
      z.refine((data) => !(data instanceof URL) && typeof (data as unknown[])[0] !== "string"),
    ),
  ]),
  "a path, a list of paths, or elements in memory",
];
const TABLE: Rule = [z.union([name, object]), "a path or an object"];

function oneOf(choices: readonly string[]): Rule {
  return [z.enum(choices), `one of ${choices.join(", ")}`];
}

const LAYOUT_RULES: Record<Exclude<keyof ReadOptions, "attributes" | "itemWeights">, Rule> = {
  format: oneOf(FORMATS),
  columns: NAMES,
  excludeColumns: NAMES,
  idColumn: NAME,
  long: [
    z.array(name).check(z.minLength(2), z.maxLength(3)),
    "two or three column names: the element, the item and perhaps the value",
  ],
  directed: BOOLEAN,
  header: BOOLEAN,
  delimiter: [z.string().check(z.regex(/^([^"\r\n]|tab|space)$/)), "one character, tab or space"],
  decimal: [z.enum([".", ","]), "'.' or ','"],
  encoding: NAME,
  skipLines: WHOLE,
  missing: oneOf(["zero", "mean"]),
};

/** The options that say how a file is laid out. */
export const LAYOUT_OPTIONS: string[] = Object.keys(LAYOUT_RULES);

const RULES: Record<keyof SelectOptions, Rule> = {
  ...LAYOUT_RULES,
  k: COUNT,
  quotas: [
    z.array(z.strictObject({ column: name, value: z.optional(z.string()), limit: whole })),
    "a column with a limit that is a whole number, 0 or more",
  ],
  budgets: [
    z.array(z.strictObject({ column: name, limit: z.number().check(z.gte(0)) })),
    "a column with a limit of 0 or more",
  ],
  independent: FUNCTION,
  objective: NAME,
  mix: [
    z.record(name, positive).check(z.refine((weights) => Object.keys(weights).length > 0)),
    "objectives with weights above 0",
  ],
  metric: oneOf(METRICS),
  normalize: oneOf(NORMALIZATIONS),
  lambda: [z.number().check(z.gte(0)), "a number, 0 or more"],
  saturation: FRACTION,
  concave: oneOf(CONCAVES),
  bandwidth: POSITIVE,
  noise: POSITIVE,
  algorithm: oneOf(ALGORITHMS),
  partition: [
    z.union([z.enum(["block", "round-robin"]), z.strictObject({ column: name })]),
    "block, round-robin or a named column",
  ],
  shards: COUNT,
  seed: WHOLE,
  reducerSample: WHOLE,
  optimizer: oneOf(["lazy", "stochastic"]),
  epsilon: [positive.check(z.lt(1)), "a number above 0 and below 1"],
  memory: [z.int().check(z.gte(1)), "a number of bytes, 1 or more"],
  initial: INDICES,
  exact: BOOLEAN,
  maxRounds: COUNT,
  certify: BOOLEAN,
  refine: BOOLEAN,
  fill: BOOLEAN,
  target: FRACTION,
  plugins: [z.array(name), "a list of paths to modules"],
  represent: INPUT,
  ids: [z.array(z.string()), "a list of strings"],
  attributes: TABLE,
  itemWeights: TABLE,
  threads: COUNT,
  signal: [z.instanceof(AbortSignal), "an AbortSignal"],
  onProgress: FUNCTION,
  onNotice: FUNCTION,
};

const CONNECTION_RULES: Record<keyof ClusterOptions, Rule> = {
  redis: [z.string(), "a URL as a string", true],
  prefix: NAME,
  store: [name, "a folder's path"],
};

/** A short rendering of a bad value, on one line. */
function shown(value: unknown): string {
  if (value instanceof URL) return "a URL object";
  const limits = {
    breakLength: Number.POSITIVE_INFINITY,
    compact: true,
    maxArrayLength: 5,
    maxStringLength: 60,
  };
  return inspect(value, { ...limits, depth: 0 });
}

function check(what: string, value: unknown, [schema, expected, isSecret]: Rule): void {
  const issue = schema.safeParse(value).error?.issues[0];
  if (!issue) return;
  const culprit =
    Array.isArray(value) && issue.path.length > 0 ? value[issue.path[0] as number] : value;
  throw new UsageError(
    `${what} takes ${expected}, not ${isSecret ? typeof value : shown(culprit)}`,
  );
}

/** The options that are not undefined. */
function checkAll(
  options: unknown,
  rules: Record<string, Rule>,
  nameOf: (option: string) => string,
): object {
  if (typeof options !== "object" || options === null || Array.isArray(options)) {
    throw new UsageError(
      `the options must be an object, not ${options === null ? options : typeof options}`,
    );
  }
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  for (const [option, value] of given) {
    if (!Object.hasOwn(rules, option)) throw new UsageError(`there is no option ${shown(option)}`);
    check(nameOf(option), value, rules[option]);
  }
  return Object.fromEntries(given);
}

/**
 * The one check of options' types and ranges. What depends on the data, or on other options, is the planner's to check.
 * `nameOf` gives an option's name as its user wrote it.
 */
export function validate(
  options: unknown,
  nameOf: (option: string) => string = String,
): SelectOptions {
  return checkAll(options, RULES, nameOf);
}

export function validateConnection(options: unknown): ClusterOptions {
  return checkAll(options, CONNECTION_RULES, String);
}

export function validateInput(input: unknown): void {
  check("the input", input, INPUT);
}

export function validateSelection(selection: ArrayLike<number>, what: string): number[] {
  const indices = ArrayBuffer.isView(selection) ? Array.from(selection) : selection;
  check(what, indices, INDICES);
  return indices as number[];
}
