import { basename } from "node:path";
import { UsageError } from "@greedi/core";
import { chosenRows } from "@greedi/formats";
import type { SourcedJob } from "@greedi/library/internal";
import { type EmbeddedHooks, evaluateEmbedded, type Result } from "@greedi/mapreduce";
import { formatNumber } from "../terminal/text.ts";
import { randomSelections } from "./baseline.ts";
import { MOST_TABLE_ROWS, reportPage } from "./page.ts";
import { pictureOf } from "./picture.ts";
import { SampledDataset } from "./sample.ts";

const TOLERANCE = 1e-6;

/** The report's HTML. One more reading of the input scores the random selections and samples the picture. */
export async function renderReport(
  input: SourcedJob,
  result: Result,
  hooks: EmbeddedHooks,
): Promise<string> {
  const dataset = new SampledDataset(input.dataset, result);
  const picks = result.selected.map(({ index }) => index);
  const { evaluations } = await evaluateEmbedded(
    { ...input, dataset },
    () => [picks, ...randomSelections(result)],
    hooks,
  );
  const [again, ...random] = evaluations;
  // Otherwise the random selections would be measured by another yardstick.
  if (Math.abs(again.value - result.value) > TOLERANCE * Math.abs(result.value)) {
    const values = `${formatNumber(again.value)} here, and ${formatNumber(result.value)} in the result`;
    throw new UsageError(`the input or the flags are not the job's: the picks are worth ${values}`);
  }
  return reportPage({
    name: basename(dataset.name),
    result,
    random,
    picture: pictureOf(dataset, result),
    cells: await chosenRows(input.dataset, picks.slice(0, MOST_TABLE_ROWS)),
  });
}
