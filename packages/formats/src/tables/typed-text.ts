// Parquet and Arrow store dates, times and decimals as whole numbers, and UUIDs and intervals as
// bytes. Here each gets a text that loses nothing, and each such text gets its stored value back.
import type { Digits, TextualType } from "./column-type.ts";

export type Stored = number | bigint | Uint8Array;

const SECONDS_PER_DAY = 86_400;
/** JavaScript's dates end here. DuckDB and PostgreSQL store their infinite dates far beyond. */
const LAST_DAY = 100_000_000;
const INTERVAL_BYTES = 12;
const INTERVAL = /^P(\d+)M(\d+)DT([\d.]+)S$/;
const TIME = /^(\d\d):(\d\d):(\d\d)(?:\.(\d+))?Z?$/;

/** ISO 8601 for dates, times and intervals, all the digits of a decimal, and base64 for bytes. */
export function typedText(type: TextualType, stored: Stored): string {
  switch (type.kind) {
    case "binary":
      return bufferOf(stored).toString("base64");
    case "uuid":
      return bufferOf(stored)
        .toString("hex")
        .replace(/^(.{8})(.{4})(.{4})(.{4})/, "$1-$2-$3-$4-");
    case "interval": {
      const [months, days, millis] = [0, 4, 8].map((at) => bufferOf(stored).readUInt32LE(at));
      return `P${months}M${days}DT${millis / 1000}S`;
    }
    case "decimal":
      return decimalText(integerOf(stored), type.scale);
    case "date":
      return dateText(Number(stored));
    case "time":
      return timeText(integerOf(stored), type.digits);
    case "timestamp":
      return timestampText(integerOf(stored), type.digits, type.isUtc);
  }
}

/** The inverse of `typedText`. A timestamp may also have a space for its T. */
export function storedValue(type: TextualType, text: string): Stored {
  switch (type.kind) {
    case "binary":
      return Buffer.from(text, "base64");
    case "uuid":
      return Buffer.from(text.replaceAll("-", ""), "hex");
    case "interval": {
      const [months, days, seconds] = (INTERVAL.exec(text) as string[]).slice(1).map(Number);
      const bytes = Buffer.alloc(INTERVAL_BYTES);
      for (const [i, part] of [months, days, Math.round(1000 * seconds)].entries())
        bytes.writeUInt32LE(part, 4 * i);
      return bytes;
    }
    case "decimal": {
      const [whole, fraction = ""] = text.split(".");
      return BigInt(whole + fraction.padEnd(type.scale, "0"));
    }
    case "date":
      return infinity(text, 32) ?? daysOf(text);
    case "time":
      return ticksOf(text, type.digits);
    case "timestamp": {
      const [date, time] = text.split(/[T ]/);
      return (
        infinity(text, 64) ??
        BigInt(daysOf(date)) * ticksPerDay(type.digits) + ticksOf(time, type.digits)
      );
    }
  }
}

function bufferOf(stored: Stored): Buffer {
  const { buffer, byteOffset, byteLength } = stored as Uint8Array;
  return Buffer.from(buffer, byteOffset, byteLength);
}

/** Bytes are a big-endian integer in two's complement. */
function integerOf(stored: Stored): bigint {
  if (typeof stored !== "object") return BigInt(stored);
  return BigInt.asIntN(8 * stored.length, BigInt(`0x0${bufferOf(stored).toString("hex")}`));
}

function decimalText(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

function dateText(days: number): string {
  if (Math.abs(days) > LAST_DAY) return days > 0 ? "infinity" : "-infinity";
  return new Date(days * SECONDS_PER_DAY * 1000).toISOString().split("T")[0];
}

function daysOf(date: string): number {
  return Date.parse(`${date}T00:00:00Z`) / 1000 / SECONDS_PER_DAY;
}

/** The largest integer of so many bits, with its sign, if the text is an infinite date. */
function infinity(text: string, bits: number): bigint | undefined {
  if (!text.endsWith("infinity")) return undefined;
  const largest = 2n ** BigInt(bits - 1) - 1n;
  return text.startsWith("-") ? -largest : largest;
}

function ticksPerDay(digits: Digits): bigint {
  return BigInt(SECONDS_PER_DAY) * 10n ** BigInt(digits);
}

/** The fraction has 0, 3, 6 or 9 digits: the fewest that hold it. */
function timeText(ticks: bigint, digits: Digits): string {
  const [whole, fraction] = decimalText(ticks, digits).split(".");
  const seconds = Number(whole);
  const clock = [seconds / 3600, (seconds / 60) % 60, seconds % 60]
    .map((part) => String(Math.floor(part)).padStart(2, "0"))
    .join(":");
  const needed = fraction.replace(/(000)+$/, "");
  return needed === "" ? clock : `${clock}.${needed}`;
}

function ticksOf(time: string, digits: Digits): bigint {
  const [, hours, minutes, seconds, fraction = ""] = TIME.exec(time) as string[];
  const whole = 3600 * Number(hours) + 60 * Number(minutes) + Number(seconds);
  return BigInt(whole + fraction.padEnd(digits, "0"));
}

function timestampText(ticks: bigint, digits: Digits, isUtc: boolean): string {
  const day = ticksPerDay(digits);
  // Before 1970 the remainder is negative, and the time of day must not be.
  const time = ((ticks % day) + day) % day;
  const date = dateText(Number((ticks - time) / day));
  if (date.endsWith("infinity")) return date;
  return `${date}T${timeText(time, digits)}${isUtc ? "Z" : ""}`;
}

const TEXTUAL = new Set(["binary", "uuid", "date", "interval", "decimal", "time", "timestamp"]);

export function isTextual(type: { kind: string }): type is TextualType {
  return TEXTUAL.has(type.kind);
}
