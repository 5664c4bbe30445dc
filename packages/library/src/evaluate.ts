import type { ElementList } from "@greedi/core";
import { idList, savedSelection } from "@greedi/formats";
import {
  type EmbeddedHooks,
  type Evaluation,
  evaluateEmbedded,
  type JobInput,
  type Result,
  refuseIfStrict,
} from "@greedi/mapreduce";
import { describeJob } from "./job.ts";
import type { Input, SelectOptions } from "./options.ts";
import {
  asksTheSame,
  disagreement,
  isSavedResult,
  type SavedResult,
  withDefaultsFrom,
} from "./saved-result.ts";
import { validate, validateSelection } from "./validate.ts";

const SAVED = "the saved result";

/** What a given selection is worth on the whole input. It is plain JSON. */
export interface Score extends Evaluation {
  formatVersion: 1;
  objective: string;
  metric?: Result["metric"];
  /** The number of elements in the input. */
  n: number;
  /** Whether it meets the constraints among the options, if there are any. */
  feasible: boolean;
  /** As in a result. */
  warnings: string[];
}

/** `saved` is the result that the selection comes from, if it does. */
export async function evaluateJob(
  given: JobInput,
  selection: number[] | ElementList,
  hooks: EmbeddedHooks,
  saved?: SavedResult,
): Promise<Score> {
  const options = saved ? withDefaultsFrom(saved, given.options) : given.options;
  const hasOwnInitial = given.options.initial !== undefined || Boolean(given.initialLists?.length);
  const job = { ...given, options: { ...options, initial: given.options.initial } };
  // The result's initial elements go by id too, as its picks do.
  if (saved && !hasOwnInitial) job.initialLists = [savedSelection(SAVED, saved).initial];
  const { objective, metric, n, evaluations } = await evaluateEmbedded(job, [selection], hooks);
  const [evaluation] = evaluations;
  // Picks that are found by id in a pool that has grown are bound to be worth something else.
  const isNewPool = saved?.n !== n && evaluation.selected[0]?.id !== undefined;
  const isSameJob =
    saved && !isNewPool && !given.initialLists?.length && asksTheSame(saved, options);
  const difference = isSameJob && disagreement(saved, evaluation);
  if (difference) {
    evaluation.warnings.push(
      `${difference}: give the input and the flags that select had, such as --columns, ` +
        "--represent or --item-weights",
    );
  }
  refuseIfStrict(options.strict, evaluation.warnings);
  return { formatVersion: 1, objective, metric, n, ...evaluation };
}

/**
 * Scores any selection: 0-based indices or ids in pick order, or a result of `select`, whose
 * objective, parameters and initial elements are then the defaults. It takes the options of
 * `select`, but needs no constraint and ignores the choice of algorithm.
 *
 * @example
 * const { value, loss } = await evaluate("embeddings.npy", [0, 17, 204], { metric: "cosine" });
 * @throws `UsageError` for bad options or indices, `InputError` for bad data.
 */
export async function evaluate(
  input: Input,
  selection: ArrayLike<number> | string[] | Result,
  options: SelectOptions = {},
): Promise<Score> {
  const { job, hooks } = describeJob(input, validate(options));
  if (isSavedResult(selection))
    return evaluateJob(job, savedSelection(SAVED, selection).picks, hooks, selection);
  const areIds = Array.isArray(selection) && selection.every((id) => typeof id === "string");
  const list = areIds
    ? idList("the selection", selection, "selection")
    : validateSelection(selection as ArrayLike<number>, "selection");
  return evaluateJob(job, list, hooks);
}
