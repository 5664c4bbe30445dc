import { UsageError } from "@greedi/core";
import {
  arrayDataset,
  idList,
  LAYOUT_OPTIONS,
  openDataset,
  type ReadOptions,
  type Source,
} from "@greedi/formats";
import type { EmbeddedHooks, JobInput } from "@greedi/mapreduce";
import type { Input, SelectOptions } from "./options.ts";
import { validateInput } from "./validate.ts";

export interface SourcedJob extends JobInput {
  dataset: Source;
  represent?: Source;
}

type Companions = Pick<SelectOptions, "ids" | "attributes" | "itemWeights">;

function isPaths(input: Input): input is string | string[] {
  return typeof input === "string" || (Array.isArray(input) && typeof input[0] === "string");
}

function open(
  input: Input,
  layout: ReadOptions,
  { ids, attributes, itemWeights }: Companions = {},
): Source {
  if (isPaths(input)) {
    if (ids) throw new UsageError("ids is for elements in memory: for a file, use idColumn");
    if (typeof attributes === "object" || typeof itemWeights === "object") {
      throw new UsageError("for a file, attributes and itemWeights are paths too");
    }
    return openDataset(input, { ...layout, attributes, itemWeights });
  }
  if (typeof attributes === "string" || typeof itemWeights === "string") {
    throw new UsageError(
      "for elements in memory, attributes and itemWeights are objects, not paths",
    );
  }
  return arrayDataset(input, { ids, attributes, itemWeights });
}

/** Sorts valid options into the job and the way to run it. Nothing is read yet. */
export function describeJob(
  input: Input,
  options: SelectOptions,
): { job: SourcedJob; hooks: EmbeddedHooks } {
  validateInput(input);
  const {
    signal,
    onProgress,
    onNotice,
    onWarning,
    threads,
    represent,
    ids,
    attributes,
    itemWeights,
    initialIds,
    ...rest
  } = options;
  const layout = Object.entries(rest).filter(([option]) => option in LAYOUT_OPTIONS);
  const others = Object.entries(rest).filter(([option]) => !(option in LAYOUT_OPTIONS));
  if (layout.length > 0 && !isPaths(input) && !(represent && isPaths(represent))) {
    throw new UsageError(`${layout[0][0]} is for files, not for elements in memory`);
  }
  // Each file would number the items in its own order.
  if (options.long && represent) throw new UsageError("--long cannot be used with --represent");
  const reading: ReadOptions = Object.fromEntries(layout);
  return {
    job: {
      dataset: open(input, reading, { ids, attributes, itemWeights }),
      represent: represent
        ? open(represent, { ...reading, isBorrowed: isPaths(input) })
        : undefined,
      initialLists: initialIds && [idList("--initial-ids", initialIds, "initial")],
      options: Object.fromEntries(others),
    },
    hooks: { signal, onProgress, onNotice, onWarning, threads },
  };
}
