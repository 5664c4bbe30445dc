// These turn a flag's text into an option's value. The option's type says whether it is allowed.
import { UsageError } from "../errors.ts";

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const SIZE = /^(\d+\.?\d*|\.\d+)\s*(?:([kmgt])i?)?b?$/i;
/** Each unit is 1,024 times the one before. */
const SIZE_UNITS = ["b", "k", "m", "g", "t"];

/** Text that is no number stays text, so that the refusal can quote it. */
export function parseNumber(text: string): number | string {
  return DECIMAL.test(text.trim()) ? Number(text) : text;
}

/** The names are separated by commas, and the flag may repeat. */
export function parseNames(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...text.split(",").map((part) => part.trim())];
}

/** For a flag that adds one entry to a list each time that it is given. */
export function repeated<T>(parse: (text: string) => T): (text: string, earlier?: T[]) => T[] {
  return (text, earlier = []) => [...earlier, parse(text)];
}

/** Reads `NAME=NUMBER`. It splits at the last `=`, which leaves names free to hold one. */
export function parseAssignment(text: string, form: string): [string, number] {
  const at = text.lastIndexOf("=");
  const value = parseNumber(text.slice(at + 1));
  if (at < 1 || typeof value !== "number") throw new UsageError(`Write it as ${form}.`);
  return [text.slice(0, at).trim(), value];
}

/** Reads a size such as `512M` as bytes. */
export function parseSize(text: string): number {
  const match = SIZE.exec(text.trim());
  if (!match) throw new UsageError("Write it as 512M or 2G.");
  const [, amount, unit = "b"] = match;
  return Math.floor(Number(amount) * 1024 ** SIZE_UNITS.indexOf(unit.toLowerCase()));
}
