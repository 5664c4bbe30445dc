import type { ColumnType } from "../tables/column-type.ts";
import { parseJson } from "../text/json.ts";

/** Any decimal of 6 digits survives float32, and 9 digits tell every float32 from the next. */
const FLOAT32_DIGITS = [6, 7, 8, 9];

/** A cell as CSV shows it. Lists and objects are JSON. */
export function cellText(cell: unknown, type?: ColumnType): string {
  if (cell === undefined || cell === null) return "";
  if (typeof cell === "number") return numberText(cell, type);
  return typeof cell === "object" ? cellJson(cell, type) : String(cell);
}

/** Unlike JSON.stringify, this keeps every digit of long integers and decimals, and adds none. */
export function cellJson(cell: unknown, type?: ColumnType): string {
  if (cell === undefined || cell === null || Number.isNaN(cell)) return "null";
  // JSON has no infinity, but its parsers read a number this large as one.
  if (typeof cell === "number") return numberText(cell, type).replace("Infinity", "1e999");
  if (typeof cell === "string") return stringJson(cell, type);
  if (typeof cell !== "object") return String(cell);
  if (Array.isArray(cell) || ArrayBuffer.isView(cell)) {
    const element = type?.kind === "list" ? type.element : undefined;
    return `[${Array.from(cell as unknown[], (value) => cellJson(value, element)).join(",")}]`;
  }
  if (cell instanceof Date) return JSON.stringify(cell);
  const fields = Object.entries(cell).map(
    ([name, value]) => `${JSON.stringify(name)}:${cellJson(value, fieldType(type, name))}`,
  );
  return `{${fields.join(",")}}`;
}

function fieldType(type: ColumnType | undefined, name: string): ColumnType | undefined {
  if (type?.kind === "map") return type.value;
  return type?.kind === "struct" ? type.fields.get(name) : undefined;
}

function stringJson(text: string, type?: ColumnType): string {
  if (type?.kind === "decimal") return text;
  if (type?.kind !== "json") return JSON.stringify(text);
  try {
    return cellJson(parseJson(text));
  } catch {
    return JSON.stringify(text);
  }
}

/** A float32 gets the fewest digits that read back as it: 0.1, not 0.10000000149011612. */
function numberText(number: number, type?: ColumnType): string {
  if (type?.kind !== "float" || type.bits > 32) return String(number);
  for (const digits of FLOAT32_DIGITS) {
    const rounded = Number(number.toPrecision(digits));
    if (Math.fround(rounded) === number) return String(rounded);
  }
  return String(number);
}
