// Columns that hold points in time.
import type { Column } from "./evidence.ts";

/** Seconds, milliseconds, microseconds and nanoseconds. */
const TIME_UNITS = [1, 1e3, 1e6, 1e9];

/** Counted in one of those units from 1970, every number lies between these years. */
export function isWithinYears({ numbers }: Column, first: number, last: number): boolean {
  const [from, to] = [first, last].map((year) => Date.UTC(year, 0) / 1000);
  return TIME_UNITS.some((unit) =>
    numbers.every((number) => number >= from * unit && number <= to * unit),
  );
}

const DAY_MILLISECONDS = 86_400_000;

/** How pandas writes dates in JSON. Those before 1970 are negative. */
export function isMidnights({ numbers }: Column): boolean {
  return numbers.every((number) => number % DAY_MILLISECONDS === 0) && numbers.some(Boolean);
}

/** Such as 20240301. */
export function isPackedDate({ numbers }: Column): boolean {
  return numbers.every((number) => /^(19|20)\d\d[01]\d[0-3]\d(\d{6})?$/.test(String(number)));
}

/** The year comes first or last. Between dots it needs four digits, since 1.2.10 is a version. */
const DATE = /\d{4}[-/]\d\d?[-/]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}|\d\d?\/\d\d?\/\d\d/.source;
const CLOCK = /\d\d?:\d\d(:\d\d([.,]\d+)?)?( ?[ap]m)?( ?(z|utc|[+-]\d\d(:?\d\d)?))?/.source;
const WRITTEN_TIME = new RegExp(`^((${DATE})([t ]${CLOCK})?|${CLOCK})$`, "i");

/** Dates or times of day as text, which is also what Parquet, Arrow and Excel give. */
export function isWrittenTime({ kind, cells }: Column): boolean {
  return kind === "text" && cells.every((cell) => WRITTEN_TIME.test(String(cell).trim()));
}
