import { isNumber } from "./numbers.ts";

const LEAST_WHOLE_VECTOR = 8;
const BRACKETED =
  /^(?:(?:array|tensor)\()?\[(.*)\](?:,\s*dtype=[\w.]+)?\)?$|^\(([^(),]*,[^()]*)\)$|^\{([^:]*)\}$/s;
const QUOTED_ITEM = /"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)'/g;

/** Lists as JSON, Python, NumPy and PostgreSQL print them. */
export function parseList(text: string): unknown[] | undefined {
  const match = BRACKETED.exec(text);
  if (!match) return bareVector(text);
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

/** Without brackets, only decimals or length tell a vector from a telephone number or a date. */
function bareVector(text: string): unknown[] | undefined {
  if (!/^[-+.\d][-+\d\s.,;|e]+$/i.test(text) || isNumber(text)) return undefined;
  const hasBars = /[;|]/.test(text);
  const parts = text.split(hasBars ? /\s*[;|]\s*/ : /[\s,]+/);
  const hasDecimals = hasBars ? /[.,]/.test(text) : parts[0].includes(".");
  const isVector = parts.length >= LEAST_WHOLE_VECTOR || (parts.length > 1 && hasDecimals);
  return isVector && parts.every(isNumber) ? parts.map(listElement) : undefined;
}

/** The bits of text such as `010011`. */
export function parseBits(text: string): Uint8Array | undefined {
  if (!/^[01]+$/.test(text)) return undefined;
  const bits = new Uint8Array(text.length);
  for (let i = 0; i < bits.length; i++) bits[i] = text[i] === "1" ? 1 : 0;
  return bits;
}

function unescaped([whole, doubleQuoted, singleQuoted]: RegExpMatchArray): string {
  try {
    return JSON.parse(whole);
  } catch {
    return (doubleQuoted ?? singleQuoted).replace(/\\(.)/g, "$1");
  }
}

/**
 * Inside a list there are no thousands separators, so a fraction is settled here. Whole numbers may
 * be items.
 */
function listElement(part: string): unknown {
  const fraction = /[.,]/.test(part) ? Number(part.replace(",", ".")) : NaN;
  return Number.isNaN(fraction) ? part.trim() : fraction;
}
