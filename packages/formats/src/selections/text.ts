// Selections that are not tables: results, JSON arrays, and lists as people and Python write them.

import { textOf } from "../tables/values.ts";
import { parseJson } from "../text/json.ts";
import { type Fields, isFields } from "../text/json-keys.ts";
import type { Entry } from "./find.ts";
import { type Bare, indexIn, type Labelled, notAnIndex } from "./resolve.ts";

/** What we and other tools call a list of indices, the likeliest first. */
export const INDEX_NAMES = [
  "index",
  "indices",
  "idx",
  "selected",
  "selection",
  "ranking",
  "picks",
  "row",
];

export interface Listed {
  picks: Labelled | Bare;
  /** In a result, the elements that its job started from. */
  initial?: Labelled;
  document?: Fields;
}

function entryPlace(name: string): (entry: number) => string {
  return (entry) => `${name}, entry ${entry + 1}`;
}

/** Undefined if the text may be a table. */
export function listIn(name: string, text: string): Listed | undefined {
  if (text === "") return undefined;
  const place = entryPlace(name);
  const document = jsonIn(text);
  if (Array.isArray(document) && document.length > 0 && document.every(isString))
    return { picks: { values: document.map((id) => id.trim()), areQuoted: true, place } };
  if (isFields(document)) return listInDocument(name, document);
  const plain = text.replace(/^#.*$/gm, "").replace(/np\.\w+|array|tensor|dtype=[\w.]+/g, "");
  // Python prints submodlib's answer as pairs of index and gain.
  const pairs = [...plain.matchAll(/[([]\s*\(?(\d+)\)?,\s*\(?[-+\d.e]+\)?\s*[)\]](?=\s*[,\]])/g)];
  if (/^\s*\[\s*[([]/.test(plain) && pairs.length > 0)
    return { picks: { entries: pairs.map(([, index]) => ({ index: Number(index) })) } };
  const words = plain.split(/[\s,;[\]()"]+/).filter(Boolean);
  const lines = linesOf(plain).length;
  const isList = /^\s*[([]/.test(plain) || lines === 1 || words.length === lines;
  const areNumbers = words.every((word) => /^[-+.]*\d[-+\d.e]*$/.test(word));
  return isList && areNumbers ? { picks: { values: words, place } } : undefined;
}

/** A result, or another object with a list of indices in it. */
export function listInDocument(name: string, document: Fields): Listed | undefined {
  const list = INDEX_NAMES.map((key) => document[key]).find(Array.isArray);
  if (!list) return undefined;
  // Results of release 0.1 lack the ids of their initial elements.
  const ids = Array.isArray(document.initialIds) ? document.initialIds : [];
  const indices = Array.isArray(document.initial) ? document.initial : [];
  const initial = indices.map((index, i) => ({ index, id: ids[i] }));
  return {
    picks: savedElements(name, document, list),
    initial: savedElements(name, document, initial),
    document,
  };
}

/** Ids on lines of their own, or on one line between commas. Undefined for any other text. */
export function wordsIn(name: string, text: string): Bare | undefined {
  const lines = linesOf(text);
  const place = entryPlace(name);
  const unquoted = (word: string): string => word.trim().replace(/^(["'])(.*)\1$/, "$2");
  if (lines.length === 1) {
    const words = lines[0].replace(/^\[(.*)\]$/, "$1").split(/[,;\t]/);
    return { values: words.map(unquoted).filter(Boolean), place };
  }
  if (lines.length === 0 || /[,;\t]|^[[{]/.test(lines[0])) return undefined;
  return withHeading(lines.map(unquoted), place);
}

function withHeading([first, ...rest]: string[], place: Bare["place"]): Bare {
  if (Number.isNaN(Number(first))) return { heading: first, values: rest, place };
  return { values: [first, ...rest], place };
}

function savedElements(name: string, { idColumn }: Fields, list: unknown[]): Labelled {
  const entries = list.map((pick, i): Entry => {
    const { index, id } = isFields(pick) ? pick : { index: pick, id: undefined };
    const entry = { index: indexIn(textOf(index).trim()), id: textOf(id).trim() };
    if (!Number.isNaN(entry.index)) return entry;
    if (index === undefined && entry.id) return { id: entry.id };
    throw notAnIndex(entryPlace(name)(i), textOf(index));
  });
  return { entries, idColumn: isString(idColumn) ? idColumn : undefined };
}

function isString(value: unknown): value is string {
  return typeof value === "string";
}

function linesOf(text: string): string[] {
  return text
    .split(/[\r\n]+/)
    .map((line) => line.trim())
    .filter(Boolean);
}

function jsonIn(text: string): unknown {
  try {
    return parseJson(text);
  } catch (error) {
    if (error instanceof SyntaxError) return undefined;
    throw error;
  }
}
