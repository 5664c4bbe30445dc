// These turn the text of a cluster command's flag into its value.
import { JOB_STATES, type JobState } from "@greedi/cluster";
import { messageOf, parseNames, parseNumber, parseSize } from "@greedi/core";
import { InvalidArgumentError } from "commander";

const UNIT_SECONDS: Record<string, number> = { s: 1, m: 60, h: 3600, d: 86_400, w: 604_800 };

export function wholeNumber(least: number, most: number): (text: string) => number {
  return (text) => {
    const value = parseNumber(text);
    if (typeof value === "number" && Number.isInteger(value) && value >= least && value <= most)
      return value;
    throw new InvalidArgumentError(`It takes a whole number from ${least} to ${most}.`);
  };
}

/** In seconds. The unit is required, since a guess at it could remove the wrong jobs. */
export function age(text: string): number {
  const match = /^(\d+(?:\.\d+)?)([smhdw])$/.exec(text.trim());
  if (!match) throw new InvalidArgumentError("Write it as 90s, 30m, 12h, 7d or 2w.");
  return Number(match[1]) * UNIT_SECONDS[match[2]];
}

/** Comma-separated, and the flag may repeat. */
export function states(text: string, earlier: JobState[] = []): JobState[] {
  const named = parseNames(text, earlier) as JobState[];
  if (named.every((state) => JOB_STATES.includes(state))) return named;
  throw new InvalidArgumentError(`The states are ${JOB_STATES.join(", ")}.`);
}

export function size(text: string): number {
  try {
    return parseSize(text);
  } catch (error) {
    throw new InvalidArgumentError(messageOf(error));
  }
}
