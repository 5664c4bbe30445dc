import { type SearchedInput, UsageError } from "@greedi/core";
import { counted, listed, quoted } from "../base/messages.ts";
import { looseId } from "../text/ids.ts";

/** An element as a file names it. Where it has both, the index is the one that it once had. */
export interface Entry {
  id?: string;
  index?: number;
}

/**
 * `initial` elements are those chosen already, so a job can go on if the pool has lost some.
 * A `selection` is to be valued, so each of its elements must be there.
 */
export type Purpose = "initial" | "selection";

/** The indices of the input's elements that have an id. */
export type IdIndex = (id: string) => number[];

const MOST_SHOWN = 5;

/** Looks these ids up, in one pass over the input's. An exact match wins over a loose one. */
export async function lookUp(input: SearchedInput, ids: string[]): Promise<IdIndex> {
  const matches = new Map(ids.map((id) => [looseId(id), [] as Required<Entry>[]]));
  for (const element of await input.find((id) => matches.has(looseId(id))))
    matches.get(looseId(element.id))?.push(element);
  return (id) => {
    const loose = matches.get(looseId(id)) ?? [];
    const exact = loose.filter((element) => element.id === id);
    return (exact.length > 0 ? exact : loose).map(({ index }) => index);
  };
}

export interface Search {
  /** What messages call the list. */
  name: string;
  purpose: Purpose;
  input: SearchedInput;
}

/** The entries' indices in the input as it is now. An entry without an id keeps its index. */
export function indicesById(entries: Entry[], indicesOf: IdIndex, search: Search): number[] {
  const byId = new Map<string, Entry[]>();
  for (const entry of entries) {
    if (!entry.id) continue;
    if (!byId.has(entry.id)) byId.set(entry.id, []);
    byId.get(entry.id)?.push(entry);
  }
  const found = new Map<Entry, number[]>();
  const absent: string[] = [];
  const ambiguous: string[] = [];
  for (const [id, group] of byId) {
    const rows = indicesOf(id);
    const paired = pairUp(group, rows);
    if (rows.length === 0) absent.push(id);
    else if (!paired) ambiguous.push(id);
    for (const [i, entry] of group.entries()) found.set(entry, paired ? [paired[i]] : rows);
  }
  report(search, absent, ambiguous);
  return entries.flatMap((entry) => found.get(entry) ?? entry.index ?? []);
}

/** A row for each of the entries that share an id, if there is one way to tell. */
function pairUp(entries: Entry[], rows: number[]): number[] | undefined {
  if (rows.length === 1) return entries.map(() => rows[0]);
  const candidates = new Set<number | undefined>(rows);
  if (entries.every(({ index }) => candidates.has(index)))
    return entries.map(({ index }) => index as number);
  return entries.length === rows.length ? rows : undefined;
}

function report({ name, purpose, input }: Search, absent: string[], ambiguous: string[]): void {
  const column = input.idColumn === undefined ? "" : ` in its column ${quoted(input.idColumn)}`;
  const shown = (ids: string[]): string =>
    `${counted(ids.length, "id")}${column}: ${listed(ids.map(quoted), MOST_SHOWN)}`;
  const doubt = (fault: string, remedy: string): void => {
    const hint = "--id-column names another column of ids";
    if (purpose === "selection") throw new UsageError(`${name}: ${fault} (${hint})`);
    input.warn(`${name}: ${fault}; ${remedy} (${hint})`);
  };
  if (absent.length > 0) doubt(`${input.name} lacks ${shown(absent)}`, "--initial skips them");
  if (ambiguous.length > 0)
    doubt(`${input.name} repeats ${shown(ambiguous)}`, "--initial takes every row that has them");
}
