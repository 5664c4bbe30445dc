import { inspect } from "node:util";
import type { ClusterOptions } from "@greedi/cluster";
import { INDICES, NAME, type Option, UsageError, type ValueType, valueType } from "@greedi/core";
import * as z from "zod/mini";
import { INPUT, OPTIONS, type SelectOptions } from "./options.ts";

/** A secret's value stays out of messages. */
type Rule = Option & { isSecret?: boolean };

const CONNECTION_OPTIONS: Record<keyof ClusterOptions, Rule> = {
  redis: { type: valueType(z.string(), "a URL as a string"), isSecret: true },
  prefix: { type: NAME },
  store: { type: { ...NAME, expected: "a folder's path" } },
  upload: { type: valueType(z.boolean(), "true or false") },
};

/** A short rendering of a bad value, on one line. */
function shown(value: unknown): string {
  if (value instanceof URL) return "a URL object";
  return inspect(value, {
    breakLength: Number.POSITIVE_INFINITY,
    compact: true,
    maxArrayLength: 5,
    maxStringLength: 60,
    depth: 0,
  });
}

/** The part of a refused value that is at fault: a list's first bad entry, or else all of it. */
function culpritOf(value: unknown, { acceptsEntry }: ValueType<unknown>): unknown {
  if (!Array.isArray(value) || !acceptsEntry) return value;
  const place = value.findIndex((entry) => !acceptsEntry(entry));
  return place < 0 ? value : value[place];
}

function check(what: string, value: unknown, { type, isSecret }: Rule): void {
  if (type.accepts(value)) return;
  const culprit = isSecret ? typeof value : shown(culpritOf(value, type));
  throw new UsageError(`${what} takes ${type.expected}, not ${culprit}`);
}

/** Returns the options that are not undefined. */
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
 * The one check of options' types and ranges. What depends on the data, or on other options, is
 * the planner's to check. `nameOf` gives an option's name as its user wrote it.
 */
export function validate(
  options: unknown,
  nameOf: (option: string) => string = String,
): SelectOptions {
  return checkAll(options, OPTIONS, nameOf);
}

export function validateConnection(options: unknown): ClusterOptions {
  return checkAll(options, CONNECTION_OPTIONS, String);
}

export function validateInput(input: unknown): void {
  check("the input", input, { type: INPUT });
}

export function validateSelection(selection: ArrayLike<number>, what: string): number[] {
  const indices = ArrayBuffer.isView(selection) ? Array.from(selection) : selection;
  check(what, indices, { type: INDICES });
  return indices as number[];
}
