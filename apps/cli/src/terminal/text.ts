import { formatNumber, grouped } from "@greedi/core";

/** Control characters, and the marks that reorder text or break a line. */
const UNPRINTABLE = /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu;
const SIZE_UNITS = ["bytes", "KiB", "MiB", "GiB", "TiB"];

/** Users' text, made safe for one line of a terminal. The escapes are JSON's too. */
export function printable(text: string): string {
  return text.replace(
    UNPRINTABLE,
    (char) => `\\u${char.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** A format in which these numbers' points line up, and the typical one has five digits. */
export function alignedFormat(values: number[]): (value: number) => string {
  const sizes = Float64Array.from(values.filter(Boolean), Math.abs).sort();
  const decimals = Math.max(4 - Math.floor(Math.log10(sizes[sizes.length >> 1])), 0);
  if (values.every(Number.isInteger) || decimals > 10) return formatNumber;
  return (value) => grouped(value.toFixed(decimals));
}

export function formatBytes(bytes: number): string {
  const power = Math.min(Math.floor(Math.log2(Math.max(bytes, 1)) / 10), SIZE_UNITS.length - 1);
  return `${grouped((bytes / 1024 ** power).toFixed(power === 0 ? 0 : 1))} ${SIZE_UNITS[power]}`;
}

/** Rounded down, since every percentage shown is a lower bound. */
export function formatPercent(fraction: number): string {
  return `${Math.floor(fraction * 1000 + 1e-9) / 10}%`;
}

export function formatSeconds(seconds: number): string {
  return `${grouped(seconds.toFixed(seconds < 10 ? 2 : 1))} s`;
}

/** Lines up cells in columns. `align` has a letter for each column: `l` for left, `r` for right. */
export function formatTable(rows: string[][], align: string): string {
  const cells = rows.map((row) => row.map(printable));
  const widths = [...align].map((_, column) =>
    cells.reduce((most, row) => Math.max(most, row[column].length), 0),
  );
  const padded = (cell: string, column: number): string =>
    align[column] === "r" ? cell.padStart(widths[column]) : cell.padEnd(widths[column]);
  return cells.map((row) => `${row.map(padded).join("  ").trimEnd()}\n`).join("");
}

/** One JSON document. `JSON.stringify` leaves some control characters as they are. */
export function formatJson(value: unknown): string {
  return `${printable(JSON.stringify(value))}\n`;
}
