import { type ElementList, GreediError, type SearchedInput } from "@greedi/core";
import { type ReadContext, sideContext } from "../base/context.ts";
import { counted, quoted, refusal } from "../base/messages.ts";
import { declaredFormat } from "../input/detect.ts";
import { openTable } from "../input/registry.ts";
import type { InputFile } from "../io/file.ts";
import { openFiles } from "../io/paths.ts";
import { decoded } from "../text/decode.ts";
import type { Purpose } from "./find.ts";
import { type Bare, type Labelled, resolve } from "./resolve.ts";
import { labelledRows, onlyColumn } from "./table.ts";
import { type Listed, listIn, listInDocument, wordsIn } from "./text.ts";

/** A larger file is a table, which is read as a stream. */
const MOST_LIST_BYTES = 2 ** 27;

/** What a file lists. Which of its columns does so depends on the input, so that is found late. */
export interface Selection {
  /** Its picks, to be valued. */
  picks: ElementList;
  /** If it is a result, the elements that its job started from. */
  initial: ElementList;
  /** Both of those, so that batches can be chained. */
  chosen: ElementList;
  /** The whole document, if it is a JSON object such as a result. */
  document?: Record<string, unknown>;
}

/** A result, an `--output` file, a table with ids or indices, an array, or a plain list. */
export async function openSelection(path: string, encoding?: string): Promise<Selection> {
  const files = await openFiles([path]);
  const { name } = files[0];
  const context = sideContext({ options: { encoding }, notice: () => {}, warn: () => {} });
  const format = await declaredFormat(files[0], context);
  const isText = files.length === 1 && (format === undefined || format === "json");
  const text = isText ? await textIn(files[0], context) : "";
  const listed = listIn(name, text);
  const picksFor = async (input: SearchedInput): Promise<Labelled | Bare> =>
    listed?.picks ?? tableIn(files, text, input, context);
  return listsOf(name, picksFor, listed);
}

/** The lists of a result that is in memory. */
export function savedSelection(name: string, result: object): Selection {
  const listed = listInDocument(name, { ...result });
  return listsOf(name, async () => listed?.picks ?? { entries: [] }, listed);
}

function listsOf(
  name: string,
  picksFor: (input: SearchedInput) => Promise<Labelled | Bare>,
  { initial = { entries: [] }, document }: Partial<Listed> = {},
): Selection {
  return {
    picks: async (input) => resolve(await picksFor(input), { name, purpose: "selection", input }),
    initial: (input) => resolve(initial, { name, purpose: "initial", input }),
    async chosen(input) {
      const picks = await picksFor(input);
      const all =
        "entries" in picks ? { ...picks, entries: [...initial.entries, ...picks.entries] } : picks;
      return resolve(all, { name, purpose: "initial", input });
    },
    document,
  };
}

/** Elements by their ids. `name` is what messages call the list. */
export function idList(name: string, ids: string[], purpose: Purpose): ElementList {
  return (input) => resolve({ entries: ids.map((id) => ({ id })) }, { name, purpose, input });
}

async function textIn(file: InputFile, context: ReadContext): Promise<string> {
  let text = "";
  for await (const chunk of decoded(file, context)) {
    text += chunk.toString();
    if (text.length > MOST_LIST_BYTES) return "";
  }
  return text;
}

async function tableIn(
  files: InputFile[],
  text: string,
  input: SearchedInput,
  context: ReadContext,
): Promise<Labelled | Bare> {
  // Names with spaces, one on each line, look like a ragged table.
  const words = input.hasIds ? wordsIn(files[0].name, text) : undefined;
  try {
    const table = await openTable(files, { ...context, warn: input.warn });
    const labelled = await labelledRows(table, input);
    if (labelled ?? words) return labelled ?? (words as Bare);
    if (table.names.length <= 1) return await onlyColumn(table);
    const wanted = input.idColumn === undefined ? "index" : `${quoted(input.idColumn)} or index`;
    const hint = table.isMatrix ? "; an output in .npy holds the vectors, not their indices" : "";
    const columns = counted(table.names.length, "column");
    throw refusal(table.name, `it has ${columns}, and none is named ${wanted}${hint}`);
  } catch (error) {
    if (words && error instanceof GreediError) return words;
    throw error;
  }
}
