// What tasks must know of the whole input. It takes a few passes over the rows.
import { computeStatistics, isVectorMetric, type Statistics, UsageError } from "@greedi/core";
import { Arena } from "@greedi/kernels";
import { parameterValues } from "../objectives.ts";
import type { LoadedJob } from "./load.ts";
import { passOver, sparseExtentOf, valueRangeOf } from "./passes.ts";
import { defaultScoreWeight, trialRows } from "./score-weight.ts";

async function measureMatrix({ job, input, terms }: LoadedJob): Promise<Statistics["valueRange"]> {
  if (!terms.some(({ objective }) => objective.isMatrix)) return undefined;
  const range = await valueRangeOf(input);
  if (range.least < 0 && job.options.target) {
    throw new UsageError(
      `${input.name}: has similarities down to ${range.least}, but --target takes a share of ` +
        "the value, which needs similarities of 0 or more",
    );
  }
  return range;
}

async function measureScoreWeight(loaded: LoadedJob, statistics: Statistics): Promise<number> {
  const { input, settings, size, columns } = loaded;
  const terms = loaded.terms.filter(({ objective }) => !objective.isAddition);
  const context = {
    arena: new Arena(),
    settings,
    statistics,
    parameters: parameterValues(terms, settings.parameters, size, statistics),
    columns: columns.requests.map(({ name }) => name),
  };
  const { least, most } = columns.rangeOf(settings.scores?.attribute as number);
  return defaultScoreWeight(
    terms,
    await input.take(trialRows(input.count)),
    context,
    size,
    most - least,
  );
}

export async function measure(loaded: LoadedJob): Promise<Statistics> {
  const { input, represent, settings, itemWeights, size } = loaded;
  const width = Math.max(input.width, represent?.width ?? 0);
  const dense = { ...settings, terms: settings.terms.filter(({ isSparse }) => !isSparse) };
  const known = {
    represented: size.rows,
    width,
    itemWeights,
    valueRange: await measureMatrix(loaded),
  };
  const represented = passOver(represent ?? input, settings.weights?.attribute);
  const candidates = represent ? passOver(input) : represented;
  const statistics = await computeStatistics(dense, known, candidates, represented);
  for (const { metric, isSparse } of settings.terms) {
    if (!isSparse || !isVectorMetric(metric)) continue;
    const space = { metric, normalize: settings.normalize, width };
    statistics.extents[metric] = await sparseExtentOf(space, input, represent);
  }
  if (settings.scores && settings.parameters.scoreWeight === undefined) {
    statistics.scoreWeight = await measureScoreWeight(loaded, statistics);
  }
  return statistics;
}
