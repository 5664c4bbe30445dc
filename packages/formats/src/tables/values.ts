import { jsonText } from "../text/json.ts";
import { parseList } from "../text/lists.ts";
import { isMissingText, type Marks, parseNumber } from "../text/numbers.ts";

export function numberOf(value: unknown, marks: Marks): number {
  if (typeof value === "number") return value;
  if (typeof value === "string") return parseNumber(value, marks);
  return typeof value === "bigint" || typeof value === "boolean" ? Number(value) : NaN;
}

export function isMissing(value: unknown): boolean {
  return typeof value === "string"
    ? isMissingText(value)
    : value === undefined || value === null || Number.isNaN(value);
}

export function textOf(value: unknown): string {
  if (value === undefined || value === null) return "";
  if (value instanceof Date) return value.toJSON() ?? "";
  return typeof value === "object" ? jsonText(value) : String(value);
}

export function isList(value: unknown): value is ArrayLike<unknown> {
  return Array.isArray(value) || ArrayBuffer.isView(value);
}

/** A cell's elements if it is a list, or text that spells one. Nested lists are flattened. */
export function listOf(value: unknown): ArrayLike<unknown> | undefined {
  if (typeof value === "string") return parseList(value.trim());
  if (Array.isArray(value)) return typeof value[0] === "object" ? value.flat(Infinity) : value;
  return ArrayBuffer.isView(value) ? (value as Float64Array) : undefined;
}

/** A cell as the items of a set: a list, or text such as `red|blue`. */
export function itemsOf(value: unknown): string[] {
  const split = (text: string): string[] =>
    text.replace(/^[[{](.*)[\]}]$/, "$1").split(/^[\d ]+$/.test(text) ? " " : /[|;,]/);
  return Array.from(listOf(value) ?? split(textOf(value).trim()), (item) =>
    textOf(item).trim(),
  ).filter(Boolean);
}
