import { type Result, refuseIfStrict, runEmbedded } from "@greedi/mapreduce";
import { describeJob } from "./job.ts";
import type { Input, SelectOptions } from "./options.ts";
import { validate } from "./validate.ts";

/**
 * Picks the best elements of the input, on worker threads. The answer depends on the data, the
 * options and the seed alone. Aborting `signal` rejects with its reason, and leaves no thread and
 * no temporary file.
 *
 * @example
 * const { selected } = await select("embeddings.npy", { k: 100, metric: "cosine" });
 * @throws `UsageError` for bad options, `InputError` for bad data.
 */
export async function select(input: Input, options: SelectOptions): Promise<Result> {
  const { job, hooks } = describeJob(input, validate(options));
  const result = await runEmbedded(job, hooks);
  refuseIfStrict(job.options.strict, result.warnings);
  return result;
}
