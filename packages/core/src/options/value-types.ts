import * as z from "zod/mini";
import type { ValueType } from "./option.ts";
import { parseNames, parseNumber } from "./text.ts";

/** The values that a schema accepts. */
export function valueType<Value>(
  schema: z.ZodMiniType<Value>,
  expected: string,
  more: Partial<Omit<ValueType<Value>, "accepts" | "expected">> = {},
): ValueType<Value> {
  const accepts = (value: unknown): value is Value => schema.safeParse(value).success;
  return { expected, json: "other", accepts, ...more };
}

export function listOf<Entry>(
  entry: z.ZodMiniType<Entry>,
  expected: string,
  fromText?: ValueType<Entry[]>["fromText"],
): ValueType<Entry[]> {
  const acceptsEntry = (value: unknown): boolean => entry.safeParse(value).success;
  return valueType(z.array(entry), expected, { json: "list", acceptsEntry, fromText });
}

export function oneOf<const Choice extends string>(choices: readonly Choice[]): ValueType<Choice> {
  return valueType(z.enum(choices), `one of ${choices.join(", ")}`, { json: "string", choices });
}

export function functionOf<Signature>(): ValueType<Signature> {
  return valueType(
    z.custom<Signature>((value) => typeof value === "function"),
    "a function",
  );
}

function number(schema: z.ZodMiniType<number>, expected: string): ValueType<number> {
  return valueType(schema, expected, { json: "number", fromText: parseNumber });
}

function integerFrom(least: number): ValueType<number> {
  const type = number(z.int().check(z.gte(least)), `a whole number, ${least} or more`);
  return { ...type, json: "integer" };
}

export const nameSchema: z.ZodMiniType<string> = z.string().check(z.minLength(1));
export const wholeSchema: z.ZodMiniType<number> = z.int().check(z.gte(0));

export const COUNT: ValueType<number> = integerFrom(1);
export const WHOLE: ValueType<number> = integerFrom(0);
export const NOT_NEGATIVE: ValueType<number> = number(
  z.number().check(z.gte(0)),
  "a number, 0 or more",
);
export const ABOVE_ZERO: ValueType<number> = number(z.number().check(z.gt(0)), "a number above 0");
export const FRACTION: ValueType<number> = number(
  z.number().check(z.gt(0), z.lte(1)),
  "a number above 0 and at most 1",
);
export const PROPER_FRACTION: ValueType<number> = number(
  z.number().check(z.gt(0), z.lt(1)),
  "a number above 0 and below 1",
);
export const SWITCH: ValueType<boolean> = valueType(z.boolean(), "true or false", {
  json: "boolean",
});
export const NAME: ValueType<string> = valueType(nameSchema, "a name", { json: "string" });
export const COLUMN_NAMES: ValueType<string[]> = valueType(
  z.array(nameSchema).check(z.minLength(1)),
  "a list of column names",
  { json: "list", acceptsEntry: NAME.accepts, fromText: parseNames },
);
export const INDICES: ValueType<number[]> = listOf(
  wholeSchema,
  "a list of indices: whole numbers, 0 or more",
);
