import { UsageError } from "@greedi/core";
import { type ReadContext, sideContext } from "../base/context.ts";
import type { ReadOptions } from "../base/options.ts";
import { type InputFile, nameOf } from "../io/file.ts";
import { displayName, openFiles, STDIN } from "../io/paths.ts";
import { UnknownColumnError } from "../tables/names.ts";
import type { Reader } from "../tables/reader.ts";
import { openReader, openTable } from "./registry.ts";
import { type Source, sourceOf } from "./source.ts";
import { withSource } from "./split.ts";
import { readWeights } from "./weights.ts";

/**
 * Files, folders of parts or `-` for standard input, as one dataset. Nothing is opened until it is
 * read.
 */
export function openDataset(input: string | string[], options: ReadOptions = {}): Source {
  const inputs = [input].flat();
  const { attributes, itemWeights } = options;
  const paths = [...inputs, attributes, itemWeights].filter((path) => path !== undefined);
  if (inputs.length === 0) throw new UsageError("no input file was given");
  if (paths.indexOf(STDIN) !== paths.lastIndexOf(STDIN))
    throw new UsageError("standard input can be only one of the files");
  let progress = 0;
  const files = once(() =>
    openFiles(inputs, (fraction) => {
      progress = fraction;
    }),
  );
  const attributeFiles = once(() => openFiles([attributes as string]));
  const weightFiles = once(() => openFiles([itemWeights as string]));
  return sourceOf({
    name: nameOf(inputs.map((path) => ({ name: displayName(path) }))),
    paths,
    options,
    progress: () => progress,
    reader: async (context) => readerOf(await files(), context),
    ...(attributes !== undefined && {
      attributes: async (context) =>
        openTable(await attributeFiles(), { ...sideContext(context), columns: context.columns }),
    }),
    ...(itemWeights !== undefined && {
      weights: async (context) => readWeights(await weightFiles(), sideContext(context)),
    }),
  });
}

async function readerOf(files: InputFile[], context: ReadContext): Promise<Reader> {
  try {
    return withSource(await openReader(files, context), files, context);
  } catch (error) {
    const canSpare = context.options.isBorrowed && error instanceof UnknownColumnError;
    const options = canSpare && withoutColumn(context.options, error.column);
    if (!options) throw error;
    return readerOf(files, { ...context, options });
  }
}

/** Undefined unless the options name the column as the ids or exclude it. */
function withoutColumn(options: ReadOptions, column: string): ReadOptions | undefined {
  const { idColumn, excludeColumns } = options;
  if (idColumn === column) return { ...options, idColumn: undefined };
  if (!excludeColumns?.includes(column)) return undefined;
  return { ...options, excludeColumns: excludeColumns.filter((name) => name !== column) };
}

/** A pipe can be opened only once. */
function once(open: () => Promise<InputFile[]>): () => Promise<InputFile[]> {
  let files: Promise<InputFile[]> | undefined;
  return () => (files ??= open());
}
