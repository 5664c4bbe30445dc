// A result records the objective that it was found under, so that it can be scored again.
import { UsageError } from "@greedi/core";
import type { Evaluation, JobOptions, Result } from "@greedi/mapreduce";
import { validate } from "./validate.ts";

/** The loss and the value are promised to within these shares. */
const PRECISION = { loss: 1e-4, value: 1e-5 };

/** A result that may come from a file, or from an earlier release. */
export type SavedResult = Partial<Result>;

export function isSavedResult(value: unknown): value is SavedResult {
  const { formatVersion, objective, selected } = (value ?? {}) as SavedResult;
  return formatVersion !== undefined && typeof objective === "string" && Array.isArray(selected);
}

function recordedOptions(saved: SavedResult): JobOptions {
  const { objective, mix, metric, normalize, parameters, initial } = saved;
  const named = objective === "mixture" ? { mix } : { objective };
  try {
    return validate({ ...parameters, ...named, metric, normalize, initial });
  } catch (error) {
    throw error instanceof UsageError
      ? new UsageError(`in the saved result, ${error.message}`)
      : error;
  }
}

function isSame(a: unknown, b: unknown): boolean {
  return JSON.stringify(a) === JSON.stringify(b);
}

/**
 * The options with the result's own as defaults. Under another objective than the result's, only
 * its initial elements still apply.
 */
export function withDefaultsFrom(saved: SavedResult, given: JobOptions): JobOptions {
  const recorded = recordedOptions(saved);
  const namesObjective = given.objective !== undefined || given.mix !== undefined;
  const isOther = !isSame([given.objective, given.mix], [recorded.objective, recorded.mix]);
  if (namesObjective && isOther) return { initial: recorded.initial, ...given };
  return { ...recorded, ...given };
}

/** Whether these options ask the question that the result answered, as far as it records that. */
export function asksTheSame(saved: SavedResult, options: JobOptions): boolean {
  const recorded: Record<string, unknown> = { ...recordedOptions(saved) };
  const asked: Record<string, unknown> = { ...options };
  const names = ["objective", "mix", "metric", "initial", ...Object.keys(recorded)];
  return names.every((name) => isSame(recorded[name], asked[name]));
}

/** Says how the picks' worth now differs from the result's, if it does. */
export function disagreement(saved: SavedResult, now: Evaluation): string | undefined {
  for (const measure of ["loss", "value"] as const) {
    const [then, again] = [saved[measure], now[measure]];
    if (then === undefined || again === undefined) continue;
    // A loss of 0 may come back as rounding noise, which the value's last digits bound.
    const noise = Number.EPSILON ** 2 * Math.abs(now.value);
    if (Math.abs(again - then) <= PRECISION[measure] * Math.abs(then) + noise) continue;
    return `the picks have a ${measure} of ${again} here, and of ${then} in the result`;
  }
  return undefined;
}
