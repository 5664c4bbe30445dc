import {
  type EmbeddedHooks,
  type Evaluation,
  evaluateEmbedded,
  type JobInput,
} from "@greedi/mapreduce";
import { describeJob } from "./job.ts";
import type { Input, SelectOptions } from "./options.ts";
import { validate, validateSelection } from "./validate.ts";

/** What a given selection is worth on the whole input. It is plain JSON. */
export interface Score extends Evaluation {
  formatVersion: 1;
  objective: string;
  /** The number of elements in the input. */
  n: number;
  /** Whether it meets the constraints among the options, if there are any. */
  feasible: boolean;
  /** As in a result. */
  warnings: string[];
}

export async function evaluateJob(
  job: JobInput,
  selection: number[],
  hooks: EmbeddedHooks,
): Promise<Score> {
  const { objective, n, warnings, evaluations } = await evaluateEmbedded(job, [selection], hooks);
  return { formatVersion: 1, objective, n, ...evaluations[0], warnings };
}

/**
 * Scores any selection, given as 0-based indices in pick order. It takes the options of `select`, but needs no
 * constraint and ignores the choice of algorithm.
 *
 * @example
 * const { value, loss } = await evaluate("embeddings.npy", [0, 17, 204], { metric: "cosine" });
 * @throws `UsageError` for bad options or indices, `InputError` for bad data.
 */
export async function evaluate(
  input: Input,
  selection: ArrayLike<number>,
  options: SelectOptions = {},
): Promise<Score> {
  const { job, hooks } = describeJob(input, validate(options));
  return evaluateJob(job, validateSelection(selection, "selection"), hooks);
}
