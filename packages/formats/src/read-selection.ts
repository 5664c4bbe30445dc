import { type ReadContext, sideContext } from "./base/context.ts";
import { counted, quoted, refusal } from "./base/messages.ts";
import { declaredFormat } from "./input/detect.ts";
import { openTable } from "./input/registry.ts";
import type { InputFile } from "./io/file.ts";
import { openFiles } from "./io/paths.ts";
import { OWN_PREFIX } from "./output/records.ts";
import { eachRow, type Table } from "./tables/table.ts";
import { listOf, textOf } from "./tables/values.ts";
import { decoded } from "./text/decode.ts";
import { folded } from "./text/folded.ts";
import { isFields } from "./text/json-keys.ts";

/** What we and other tools call a list of chosen rows, the likeliest first. */
const INDEX_NAMES = ["index", "indices", "idx", "selected", "selection", "ranking", "picks", "row"];
const MOST_LIST_BYTES = 2 ** 27;

export interface SelectionWishes {
  withInitial?: boolean;
  /** Is shown the JSON object that held the selection, such as a saved result. */
  onDocument?(document: object): void;
}

/**
 * The 0-based indices in a result, an `--output` file, a JSON array, a .npy array, a table with an `index` column,
 * or a plain list. With `withInitial`, a result's own `initial` elements come first, so that batches can be chained.
 */
export async function readSelection(path: string, wishes: SelectionWishes = {}): Promise<number[]> {
  const files = await openFiles([path]);
  const context = sideContext({ options: {}, notice: () => {}, warn: () => {} });
  const format = await declaredFormat(files[0], context);
  const isText = files.length === 1 && (format === undefined || format === "json");
  const listed = isText
    ? listIn(files[0].name, await textIn(files[0], context), wishes)
    : undefined;
  return listed ?? tableIndices(await openTable(files, context));
}

async function textIn(file: InputFile, context: ReadContext): Promise<string> {
  let text = "";
  for await (const chunk of decoded(file, context)) {
    text += chunk.toString();
    // So large a file is a table, which is read as a stream.
    if (text.length > MOST_LIST_BYTES) return "";
  }
  return text;
}

function indexOf(value: unknown, place: () => string): number {
  const text = textOf(value).trim();
  const index = text === "" ? NaN : Number(text);
  if (Number.isSafeInteger(index) && index >= 0) return index;
  throw refusal(place(), `${quoted(text)} is not the index of a row, a whole number from 0`);
}

/** Undefined if the text is a table. */
function listIn(
  name: string,
  text: string,
  { withInitial, onDocument }: SelectionWishes,
): number[] | undefined {
  const fromValues = (values: unknown[]): number[] =>
    values.map((value, i) => indexOf(value, () => `${name}, entry ${i + 1}`));
  const plain = text.replace(/^#.*$/gm, "").replace(/np\.\w+|array|tensor|dtype=[\w.]+/g, "");
  // Python prints submodlib's answer as pairs of index and gain.
  const pairs = [...plain.matchAll(/[([]\s*\(?(\d+)\)?,\s*\(?[-+\d.e]+\)?\s*[)\]](?=\s*[,\]])/g)];
  if (/^\s*\[\s*[([]/.test(plain) && pairs.length > 0)
    return fromValues(pairs.map(([, index]) => index));
  const lines = plain.split(/[\r\n]+/).filter((line) => line.trim() !== "");
  const words = plain.split(/[\s,;[\]()"]+/).filter(Boolean);
  const isBracketed = /^\s*[([]/.test(plain);
  const isList = isBracketed || lines.length === 1 || words.length === lines.length;
  if (isList && text !== "" && words.every((word) => /^[-+\d.e]+$/.test(word)))
    return fromValues(words);
  try {
    const document: unknown = JSON.parse(text);
    if (!isFields(document)) return undefined;
    const list = INDEX_NAMES.map((key) => document[key]).find(Array.isArray);
    if (!list) return undefined;
    onDocument?.(document);
    const initial = withInitial && Array.isArray(document.initial) ? document.initial : [];
    return fromValues([...initial, ...list.map((pick) => (isFields(pick) ? pick.index : pick))]);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}

async function tableIndices(table: Table): Promise<number[]> {
  const names = table.names.map(folded);
  // Ours has the most prefixes, if the input was itself an output.
  const prefixed = names
    .filter((name) => new RegExp(`^(${folded(OWN_PREFIX)})+index$`).test(name))
    .sort()
    .at(0);
  const name = [prefixed, ...INDEX_NAMES].find((candidate) => names.includes(candidate ?? "\0"));
  if (name === undefined && names.length > 1) {
    const hint = table.isMatrix ? "; an output in .npy holds the vectors, not their indices" : "";
    throw refusal(
      table.name,
      `it has ${counted(names.length, "column")}, and none is named index${hint}`,
    );
  }
  const column = name === undefined ? 0 : names.indexOf(name);
  const indices: number[] = [];
  await eachRow(
    table,
    (row) => {
      const cell = row.value(column);
      for (const value of Array.from(listOf(cell) ?? [cell]))
        indices.push(indexOf(value, () => row.place()));
    },
    [column],
  );
  return indices;
}
