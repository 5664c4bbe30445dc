import {
  type ElementList,
  InputError,
  type JobSize,
  type Limits,
  mostPicks,
  type ObjectiveSettings,
  type Plugin,
  resolveLimits,
  sum,
  UsageError,
  type WeightedObjective,
} from "@greedi/core";
import type { JobHooks, JobInput } from "../job.ts";
import { checkKernelChoice } from "../kernel.ts";
import type { Plugins } from "../plugins.ts";
import type { FindWorkers } from "../reading/runner.ts";
import { Warnings } from "../warnings.ts";
import { Columns, demandColumns, inputColumns } from "./columns.ts";
import { checkOptions, checkTerms } from "./conflicts.ts";
import { idleObjectiveOptions } from "./idle-options.ts";
import { type Intake, ingest } from "./ingest.ts";
import { indicesWhere } from "./initial-where.ts";
import { InputBlocks } from "./input-blocks.ts";
import { idsOf, resolveLists } from "./listed.ts";
import { LocalReading, type LocalSetup } from "./local-reading.ts";
import { checkLowerQuotas } from "./lower-quotas.ts";
import { forSparsity } from "./sparsity.ts";
import { defaultTerms, namedTerms, preference, settingsOf, traitsOf, withScores } from "./terms.ts";
import { checkKind, checkShape, checkSpacing, checkValues } from "./values.ts";

/** What plans assume when only a plugin, an oracle or a target limits the picks. */
const GUESSED_PICKS = 256;
/** These start while the input is read. Small jobs would never use more. */
const EARLY_THREADS = 2;

export interface LoadSetup extends Omit<LocalSetup, "signal"> {
  findWorkers?: FindWorkers;
  /** Selections to be scored. Where no constraint tells k, the first one's length stands in. */
  scored?: (number[] | ElementList)[];
}

/** Weights multiply squared distances, and the products must not overflow. */
const MOST_WEIGHT = 1e25;

/** A job's input, read and checked. Close it to free its blocks. */
export interface LoadedJob {
  job: JobInput;
  input: InputBlocks;
  represent?: InputBlocks;
  terms: WeightedObjective[];
  settings: ObjectiveSettings;
  /** Those that the job uses. */
  plugins: Plugin[];
  /** The input's, and those of the represented rows, which may be the same. */
  columns: Columns;
  rowColumns: Columns;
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

function totalWeight(name: string, columns: Columns, weights?: string): number {
  if (weights === undefined) return columns.count;
  const buckets = columns.costBuckets(columns.attributeOf(weights, "cost"));
  const total = sum(buckets.map((bucket) => bucket.total));
  if (total > 0 && total < MOST_WEIGHT) return total;
  const cause = total > 0 ? `add up to more than ${MOST_WEIGHT}` : "are all 0";
  throw new InputError(`${name}: the weights in column "${weights}" ${cause}`);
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
  const columns = new Columns(inputColumns(job, plugins));
  const rowColumns = job.represent ? new Columns(demandColumns(options), columns) : columns;
  const warnings = new Warnings(options.strict, hooks.onWarning);
  const local = new LocalReading({ ...setup, signal: hooks.signal });
  const input = new InputBlocks(dataset.name, "input", local, hooks);
  const represent = job.represent && new InputBlocks(job.represent.name, "represent", local, hooks);
  const close = (): Promise<void> => local.close();

  async function read(source: typeof dataset, blocks: InputBlocks): Promise<void> {
    const intake: Intake = {
      columns: blocks === input ? columns : rowColumns,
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
        // Sets often make one task, and a thread that starts for nothing slows their reading.
        if (shape.kind === "dense") setup.pool?.warm(EARLY_THREADS);
      },
    };
    await ingest(source, blocks, intake, hooks);
    await checkValues(terms, blocks);
  }

  try {
    await read(dataset, input);
    if (job.represent && represent) await read(job.represent, represent);
    checkShape(terms, input, represent);
    checkSpacing(options, terms, input);
    const sources = represent ? [input, represent] : [input];
    terms = await forSparsity(terms, options.normalize ?? "none", sources);
    terms = withScores(terms, options, columns);
    checkTerms(job, terms);
    const { initialWhere } = options;
    const matching = initialWhere
      ? await indicesWhere(initialWhere, columns, input.attributes())
      : [];
    const notice = (message: string): void => hooks.onNotice?.(message);
    const about = { idColumn: dataset.idColumn?.(), notice, warn: warnings.add };
    const lists = [options.initial ?? [], ...(job.initialLists ?? [])];
    const initial = [
      ...new Set([...((await resolveLists(lists, input, about)).flat() ?? []), ...matching]),
    ];
    const selections = await resolveLists(scored, input, about);
    const guessedPicks = selections[0]?.length ?? GUESSED_PICKS;
    checkIndices(initial, "--initial", input);
    const itemWeights = await dataset.itemWeights?.();
    for (const { name } of [...available.values()].filter((plugin) => !isUsed(plugin))) {
      hooks.onNotice?.(`plugin "${name}" has no effect until --objective or --mix names it`);
    }
    const limits = resolveLimits(options, columns, notice);
    await checkLowerQuotas(limits, columns, initial, () => input.attributes());
    columns.emptyLabelNotices(initialWhere?.column).forEach(notice);
    const allowed = mostPicks(limits, columns);
    const expectedPicks = Math.max(
      1,
      Math.min(input.count, Number.isFinite(allowed) ? allowed : guessedPicks),
    );
    const rows = totalWeight((represent ?? input).name, rowColumns, options.weights);
    const size = { rows, picks: limits.k ?? expectedPicks };
    const settings = settingsOf(terms, options, size, columns, rowColumns);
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
      rowColumns,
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
