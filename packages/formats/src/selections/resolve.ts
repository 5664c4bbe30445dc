// Whether a list goes by id or by index. Ids win wherever a file says that it holds them, since
// they survive a pool that grows or is reordered. Bare numbers are indices unless they cannot be.
import { UsageError } from "@greedi/core";
import { quoted, refusal } from "../base/messages.ts";
import { isIdName, wordsOf } from "../guesses/names.ts";
import { folded } from "../text/folded.ts";
import { type Entry, indicesById, lookUp, type Search } from "./find.ts";

/** Elements with their ids, their indices or both, as in a result or an output. */
export interface Labelled {
  entries: Entry[];
  /** The column that the ids came from, if that is known. */
  idColumn?: string;
}

/** Values that do not say whether they are ids or indices. */
export interface Bare {
  values: string[];
  /** The first line, if it is not a number. It may be a header or one more id. */
  heading?: string;
  /** JSON quoted them, as it would not quote indices. */
  areQuoted?: boolean;
  place(entry: number): string;
}

export function resolve(list: Labelled | Bare, search: Search): Promise<number[]> {
  return "entries" in list ? resolveLabelled(list, search) : resolveBare(list, search);
}

async function resolveLabelled({ entries, idColumn }: Labelled, search: Search): Promise<number[]> {
  const { name, input } = search;
  const ids = entries.flatMap(({ id }) => id || []);
  const indices = entries.flatMap(({ index }) => index ?? []);
  const hasIndices = indices.length === entries.length;
  if (!input.hasIds || ids.length === 0) {
    if (hasIndices || ids.length === 0) return indices;
    throw new UsageError(`${name} lists ids, but ${input.name} has none (see --id-column)`);
  }
  const indicesOf = await lookUp(input, ids);
  const hasMoved = ({ id, index }: Entry): boolean =>
    Boolean(id) && !indicesOf(id as string).includes(index as number);
  const isOtherColumn =
    idColumn !== undefined &&
    input.idColumn !== undefined &&
    folded(idColumn) !== folded(input.idColumn);
  if (isOtherColumn && hasIndices && entries.some(hasMoved)) {
    const goesById = ids.some((id) => indicesOf(id).length > 0);
    const theirs = `those of ${input.name} from ${quoted(input.idColumn ?? "")}`;
    const choice = `it goes by ${goesById ? "id all the same" : "index"}`;
    input.warn(
      `${name}: its ids come from ${quoted(idColumn)} and ${theirs}; ${choice} (see --id-column)`,
    );
    if (!goesById) return indices;
  }
  if (entries.some(({ id, index }) => !id && index !== undefined) && entries.some(hasMoved)) {
    const fault = `some of its elements have no id and go by index, but ${input.name} has changed`;
    input.warn(`${name}: ${fault}; give --initial the earlier batches' own files`);
  }
  return indicesById(entries, indicesOf, search);
}

/** NaN unless the text is a whole number from 0. */
export function indexIn(text: string): number {
  const index = text === "" ? NaN : Number(text);
  return Number.isSafeInteger(index) && index >= 0 ? index : NaN;
}

export function notAnIndex(place: string, text: string): Error {
  return refusal(place, `${quoted(text)} is not the index of a row, a whole number from 0`);
}

async function resolveBare(list: Bare, search: Search): Promise<number[]> {
  const { values, heading, place } = list;
  const { name, input } = search;
  const indices = values.map(indexIn);
  const stray = indices.findIndex(Number.isNaN);
  if (!input.hasIds) {
    if (stray >= 0) throw notAnIndex(place(stray), values[stray]);
    return indices;
  }
  const indicesOf = await lookUp(input, heading === undefined ? values : [heading, ...values]);
  const isId = (text: string): boolean => indicesOf(text).length > 0;
  const byId = (ids: string[]): number[] => {
    input.notice(`${name}: read as ids`);
    const entries = ids.map((id) => ({ id }));
    return indicesById(entries, indicesOf, search);
  };
  if (heading !== undefined && isId(heading)) return byId([heading, ...values]);
  const namesIds = heading !== undefined && soundsLikeIds(heading, input.idColumn);
  if (stray >= 0) {
    if (heading !== undefined && !namesIds)
      input.notice(`${name}: its first line, ${quoted(heading)}, is taken for a header`);
    return byId(values);
  }
  const cannotBeIndices = indices.some(
    (index, i) => index >= input.count || /^0\d/.test(values[i]),
  );
  if (values.some(isId) && (cannotBeIndices || namesIds || list.areQuoted)) return byId(values);
  const isOtherElement = (text: string, i: number): boolean => indicesOf(text)[0] !== indices[i];
  if (namesIds || (values.every(isId) && values.some(isOtherElement))) {
    const fault = `its numbers are read as indices from 0, but may be ids of ${input.name}`;
    const remedy = `head the list with ${quoted(input.idColumn ?? "id")} or with "index"`;
    input.warn(`${name}: ${fault}; to say which, ${remedy} (see --id-column)`);
  }
  return indices;
}

/** `id`, or `store` and `store number` where the input has `store_id`. */
function soundsLikeIds(heading: string, idColumn = ""): boolean {
  const known = wordsOf(idColumn);
  return isIdName(heading) || wordsOf(heading).some((word) => known.includes(word));
}
