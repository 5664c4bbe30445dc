import { jsonText } from "../text/json.ts";
import { isMissingText, isNumber, type Marks, parseNumber } from "../text/numbers.ts";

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

/** A cell's elements if it is a list, or text that spells one. Nested lists are flattened. */
export function listOf(value: unknown): ArrayLike<unknown> | undefined {
  if (typeof value === "string") return parseList(value.trim());
  if (Array.isArray(value)) return typeof value[0] === "object" ? value.flat(Infinity) : value;
  return ArrayBuffer.isView(value) ? (value as Float64Array) : undefined;
}

const BRACKETED =
  /^(?:(?:array|tensor)\()?\[(.*)\](?:,\s*dtype=[\w.]+)?\)?$|^\(([^(),]*,[^()]*)\)$|^\{([^:]*)\}$/s;
const QUOTED_ITEM = /"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'/g;

/** Lists as JSON, Python, NumPy and PostgreSQL print them. */
function parseList(text: string): unknown[] | undefined {
  const match = BRACKETED.exec(text);
  if (!match) {
    // Without brackets, only decimals or length tell a vector from a telephone number or a date.
    const parts =
      /^[-+.\d][-+\d\s.,;|e]+$/i.test(text) && !isNumber(text) ? text.split(/[\s,;|]+/) : [];
    const isVector = parts.length >= 8 || (parts.length > 1 && parts[0].includes("."));
    return isVector && parts.every(isNumber) ? parts : undefined;
  }
  const inner = match[1] ?? match[2] ?? match[3];
  const isNumeric = /^[\s[]*(np\.|[-+.\d]|nan\b|inf\b)/i.test(inner);
  if (/^[\s[]*["']/.test(inner)) return Array.from(inner.matchAll(QUOTED_ITEM), unescaped);
  // Brackets around words are as often a remark, such as [deleted], as a list.
  if (!isNumeric && inner.trim() !== "" && (match[2] !== undefined || !inner.includes(",")))
    return undefined;
  const bare = inner.replace(/np\.\w+\(|[[\]()]/g, "").trim();
  const separator = bare.includes(";")
    ? ";"
    : /,\s/.test(bare)
      ? /,\s/
      : bare.includes(",")
        ? ","
        : /\s+/;
  return bare === "" ? [] : bare.replace(/,$/, "").split(separator).map(listElement);
}

function unescaped([whole, doubleQuoted, singleQuoted]: RegExpMatchArray): string {
  try {
    return JSON.parse(whole);
  } catch {
    return (doubleQuoted ?? singleQuoted).replace(/\\(.)/g, "$1");
  }
}

/** Inside a list there are no thousands separators, so a fraction is settled here. Whole numbers may be items. */
function listElement(part: string): unknown {
  const fraction = /[.,]/.test(part) ? Number(part.replace(",", ".")) : NaN;
  return Number.isNaN(fraction) ? part.trim() : fraction;
}

/** A cell as the items of a set: a list, or text such as `red|blue`. */
export function itemsOf(value: unknown): string[] {
  const split = (text: string): string[] =>
    text.replace(/^[[{](.*)[\]}]$/, "$1").split(/^[\d ]+$/.test(text) ? " " : /[|;,]/);
  return Array.from(listOf(value) ?? split(textOf(value).trim()), (item) =>
    textOf(item).trim(),
  ).filter(Boolean);
}
