import {
  computeStatistics,
  type ElementList,
  type JobSize,
  type Limits,
  mostPicks,
  type ObjectiveSettings,
  type Plugin,
  resolveLimits,
  type Statistics,
  UsageError,
  type WeightedObjective,
} from "@greedi/core";
import type { JobHooks, JobInput } from "../job.ts";
import { checkKernelChoice } from "../kernel.ts";
import type { Plugins } from "../plugins.ts";
import type { FindWorkers } from "../reading/runner.ts";
import { Warnings } from "../warnings.ts";
import { Columns, inputColumns } from "./columns.ts";
import { checkOptions, checkTerms } from "./conflicts.ts";
import { idleObjectiveOptions } from "./idle-options.ts";
import { type Intake, ingest } from "./ingest.ts";
import { InputBlocks } from "./input-blocks.ts";
import { idsOf, resolveLists } from "./listed.ts";
import { LocalReading, type LocalSetup } from "./local-reading.ts";
import { passOver, valueRangeOf } from "./passes.ts";
import { defaultTerms, namedTerms, preference, settingsOf, traitsOf } from "./terms.ts";
import { checkKind, checkShape, checkValues } from "./values.ts";

/** What plans assume when only a plugin, an oracle or a target limits the picks. */
const GUESSED_PICKS = 256;

export interface LoadSetup extends Omit<LocalSetup, "signal"> {
  findWorkers?: FindWorkers;
  /** Selections to be scored. Where no constraint tells k, the first one's length stands in. */
  scored?: (number[] | ElementList)[];
}

/** A job's input, read and checked. Close it to free its blocks. */
export interface LoadedJob {
  job: JobInput;
  input: InputBlocks;
  represent?: InputBlocks;
  terms: WeightedObjective[];
  settings: ObjectiveSettings;
  /** Those that the job uses. */
  plugins: Plugin[];
  columns: Columns;
  limits: Limits;
  initial: number[];
  initialIds?: string[];
  /** The indices in each of the selections that were given to be scored. */
  selections: number[][];
  expectedPicks: number;
  /** What the parameters' defaults depend on. */
  size: JobSize;
  itemWeights?: Float64Array;
  warnings: string[];
  close(): Promise<void>;
}

export function checkIndices(indices: number[], what: string, { name, count }: InputBlocks): void {
  const unknown = indices.find((index) => !Number.isInteger(index) || index < 0 || index >= count);
  if (unknown === undefined) return;
  throw new UsageError(
    `${what} names element ${unknown}, but ${name} has ${count} elements, numbered from 0`,
  );
}

export async function loadJob(
  job: JobInput,
  available: Plugins,
  hooks: JobHooks,
  { findWorkers, scored = [], ...setup }: LoadSetup = {},
): Promise<LoadedJob> {
  const { dataset, options } = job;
  checkOptions(job);
  checkKernelChoice();
  let terms = namedTerms(options, available) ?? [];
  if (terms.length > 0) checkTerms(job, terms);
  const isUsed = ({ kind, name }: Plugin): boolean =>
    kind === "constraint" || terms.some((term) => term.name === name);
  const plugins = [...available.values()].filter(isUsed);
  const columns = new Columns(inputColumns(options, plugins));
  const warnings = new Warnings(options.strict, hooks.onWarning);
  const local = new LocalReading({ ...setup, signal: hooks.signal });
  const input = new InputBlocks(dataset.name, "input", local, hooks);
  const represent = job.represent && new InputBlocks(job.represent.name, "represent", local, hooks);
  const close = (): Promise<void> => local.close();

  async function read(source: typeof dataset, blocks: InputBlocks): Promise<void> {
    const intake: Intake = {
      columns: blocks === input ? columns : undefined,
      wishes: {
        prefer: represent ? "vectors" : preference(terms),
        metric: options.metric,
        normalize: options.normalize,
      },
      onWarning: warnings.add,
      splitting: { findWorkers, rangeBytes: job.rangeBytes },
      check(shape) {
        warnings.check();
        if (terms.length === 0) {
          terms = defaultTerms(shape, options, available);
          checkTerms(job, terms);
        }
        checkKind(source.name, terms, shape);
      },
    };
    await ingest(source, blocks, intake, hooks);
    await checkValues(terms, blocks);
  }

  try {
    await read(dataset, input);
    if (job.represent && represent) await read(job.represent, represent);
    checkShape(terms, input, represent);
    const notice = (message: string): void => hooks.onNotice?.(message);
    const about = { idColumn: dataset.idColumn?.(), notice, warn: warnings.add };
    const lists = [options.initial ?? [], ...(job.initialLists ?? [])];
    const initial = [...new Set((await resolveLists(lists, input, about)).flat())];
    const selections = await resolveLists(scored, input, about);
    const guessedPicks = selections[0]?.length ?? GUESSED_PICKS;
    checkIndices(initial, "--initial", input);
    const itemWeights = await dataset.itemWeights?.();
    for (const { name } of [...available.values()].filter((plugin) => !isUsed(plugin))) {
      hooks.onNotice?.(`plugin "${name}" has no effect until --objective or --mix names it`);
    }
    const limits = resolveLimits(options, columns, notice);
    columns.emptyLabelNotices().forEach(notice);
    const allowed = mostPicks(limits, columns);
    const expectedPicks = Math.max(
      1,
      Math.min(input.count, Number.isFinite(allowed) ? allowed : guessedPicks),
    );
    const size = { rows: (represent ?? input).count, picks: limits.k ?? expectedPicks };
    const settings = settingsOf(terms, options, size);
    idleObjectiveOptions(options, terms, itemWeights !== undefined).forEach(notice);
    if (options.target !== undefined && options.target < 1 && traitsOf(terms).hasLoss) {
      warnings.add(
        `--target ${options.target} is a share of the value, which is mostly a constant that the ` +
          "first pick wins: --target-loss aims at the loss instead",
      );
    }
    warnings.check();
    return {
      job,
      input,
      represent,
      terms,
      settings,
      plugins,
      columns,
      limits,
      initial,
      initialIds: await idsOf(initial, input),
      selections,
      expectedPicks,
      size,
      itemWeights,
      warnings: warnings.all,
      close,
    };
  } catch (error) {
    await close();
    throw error;
  }
}

/** Takes a few passes over the rows. */
export async function measure(loaded: LoadedJob): Promise<Statistics> {
  const { job, input, represent, terms, settings, itemWeights } = loaded;
  const width = Math.max(input.width, represent?.width ?? 0);
  const isMatrix = terms.some(({ objective }) => objective.isMatrix);
  const valueRange = isMatrix ? await valueRangeOf(input) : undefined;
  if (valueRange && valueRange.least < 0 && job.options.target) {
    throw new UsageError(
      `${input.name}: has similarities down to ${valueRange.least}, but --target takes a share of ` +
        "the value, which needs similarities of 0 or more",
    );
  }
  const known = { represented: (represent ?? input).count, width, itemWeights, valueRange };
  return computeStatistics(settings, known, passOver(input), represent && passOver(represent));
}
