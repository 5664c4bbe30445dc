// These turn a flag's text into an option's value. Whether the value is allowed is for `validate` to say.
import type { Budget, Quota } from "@greedi/mapreduce";
import { InvalidArgumentError } from "commander";

/** Text that is no number stays text, so that the complaint can quote it. */
export function numeric(text: string): number | string {
  return /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text.trim()) ? Number(text) : text;
}

/** Comma-separated, and the flag may repeat. */
export function list(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((part) => part.trim())];
}

export function repeated<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

/** Splits at the last `=`, which leaves names free to hold one. */
function assignment(text: string, form: string): [string, number] {
  const at = text.lastIndexOf("=");
  const value = numeric(text.slice(at + 1));
  if (at < 1 || typeof value !== "number") throw new InvalidArgumentError(`Write it as ${form}.`);
  return [text.slice(0, at).trim(), value];
}

export function quota(text: string): Quota {
  const [group, limit] = assignment(text, "COLUMN=N or COLUMN:VALUE=N");
  const at = group.indexOf(":");
  if (at < 0) return { column: group, limit };
  return { column: group.slice(0, at).trim(), value: group.slice(at + 1).trim(), limit };
}

export function budget(text: string): Budget {
  const [column, limit] = assignment(text, "COLUMN=AMOUNT");
  return { column, limit };
}

export function mix(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const terms = [
    ...Object.entries(earlier),
    ...list(text).map((term) => assignment(term, "NAME=WEIGHT,NAME=WEIGHT")),
  ];
  const weights = Object.fromEntries(terms);
  if (Object.keys(weights).length < terms.length)
    throw new InvalidArgumentError("Name each objective once.");
  return weights;
}

export function partition(text: string): string | { column: string } {
  return text.startsWith("column:") ? { column: text.slice("column:".length) } : text;
}

/** In bytes. Every unit is a power of 1024. */
export function size(text: string): number {
  const match = /^(\d+\.?\d*|\.\d+)\s*(?:([kmgt])i?)?b?$/i.exec(text.trim());
  if (!match) throw new InvalidArgumentError("Write it as 512M or 2G.");
  return Math.floor(Number(match[1]) * 1024 ** "bkmgt".indexOf(match[2]?.toLowerCase() ?? "b"));
}

/** Indices, or else the path of a file that holds them. */
export function indicesOrPath(text: string): number[] | string {
  const indices = list(text).filter(Boolean).map(numeric);
  return indices.every((index) => typeof index === "number") ? indices : text;
}
