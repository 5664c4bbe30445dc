import { basename } from "node:path";
import { UsageError } from "@greedi/core";
import { chosenRows } from "@greedi/formats";
import type { SourcedJob } from "@greedi/library/internal";
import { disagreement, withDefaultsFrom } from "@greedi/library/internal";
import { type EmbeddedHooks, evaluateEmbedded, type Result } from "@greedi/mapreduce";
import { randomSelections } from "./baseline.ts";
import { MOST_TABLE_ROWS, reportPage } from "./page.ts";
import { pictureOf } from "./picture.ts";
import { SampledDataset } from "./sample.ts";

/** The report's HTML. One more reading of the input scores random selections and samples it. */
export async function renderReport(
  input: SourcedJob,
  result: Result,
  hooks: EmbeddedHooks,
): Promise<string> {
  const options = withDefaultsFrom(result, input.options);
  const picks = result.selected.map(({ index }) => index);
  const { seed } = result;
  const represent =
    input.represent && new SampledDataset(input.represent, [], seed, options.weights);
  const dataset = new SampledDataset(
    input.dataset,
    picks,
    seed,
    represent ? undefined : options.weights,
  );
  const { evaluations } = await evaluateEmbedded(
    { dataset, represent, options },
    () => [picks, ...randomSelections(result, dataset.weights)],
    hooks,
  );
  const [again, ...random] = evaluations;
  // Otherwise the random selections would be measured by another yardstick.
  const difference = disagreement(result, again);
  if (difference) throw new UsageError(`the input or the flags are not the job's: ${difference}`);
  return reportPage({
    name: basename(dataset.name),
    result,
    random,
    picture: pictureOf(dataset, result, represent),
    isDrawnByWeight: dataset.weights.length > 0,
    cells: await chosenRows(input.dataset, picks.slice(0, MOST_TABLE_ROWS)),
  });
}
