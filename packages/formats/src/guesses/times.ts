// Numbers that are points in time.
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
