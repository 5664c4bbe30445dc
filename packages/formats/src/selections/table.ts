import type { SearchedInput } from "@greedi/core";
import { OWN_PREFIX } from "../output/records.ts";
import { type Cursor, eachRow, type Table } from "../tables/table.ts";
import { listOf, textOf } from "../tables/values.ts";
import { folded } from "../text/folded.ts";
import type { Entry } from "./find.ts";
import { type Bare, indexIn, type Labelled, notAnIndex } from "./resolve.ts";
import { INDEX_NAMES } from "./text.ts";

/** The rows of a table that has a column of the input's ids, or one of indices. */
export async function labelledRows(
  table: Table,
  input: SearchedInput,
): Promise<Labelled | undefined> {
  const names = table.named ? table.names.map(folded) : [];
  const first = (wanted: (string | undefined)[]): number | undefined => {
    const known = wanted.filter((name) => name !== undefined);
    return known.map((name) => names.indexOf(folded(name))).find((column) => column >= 0);
  };
  // Our own column has the most prefixes, if the input was itself an output.
  const prefixed = names.filter((name) => new RegExp(`^(${folded(OWN_PREFIX)})+index$`).test(name));
  const index = first([prefixed.sort().at(0), ...INDEX_NAMES]);
  const id = input.hasIds
    ? first([input.idColumn, names.length > 1 ? "id" : undefined])
    : undefined;
  if (id === undefined && index === undefined) return undefined;
  const entries: Entry[] = [];
  const visit = (row: Cursor): void => {
    if (id === undefined) {
      for (const text of textsAt(row, index as number)) {
        if (Number.isNaN(indexIn(text))) throw notAnIndex(row.place(), text);
        entries.push({ index: indexIn(text) });
      }
      return;
    }
    // Beside ids, an index only tells rows with one id apart, so a bad one does no harm.
    const hint = index === undefined || index === id ? NaN : indexIn(textsAt(row, index)[0] ?? "");
    entries.push({
      id: textOf(row.value(id)).trim(),
      index: Number.isNaN(hint) ? undefined : hint,
    });
  };
  await eachRow(
    table,
    visit,
    [id, index].filter((column) => column !== undefined),
  );
  return { entries, idColumn: id === undefined ? undefined : table.names[id] };
}

/** The values of a table of one column. */
export async function onlyColumn(table: Table): Promise<Bare> {
  const values: string[] = [];
  const places: string[] = [];
  await eachRow(table, (row) => {
    for (const text of textsAt(row, 0)) {
      values.push(text);
      places.push(row.place());
    }
  });
  const heading = table.named ? table.names[0].trim() : undefined;
  return { values, heading, place: (entry) => places[entry] };
}

function textsAt(row: Cursor, column: number): string[] {
  const cell = row.value(column);
  return Array.from(listOf(cell) ?? [cell], (value) => textOf(value).trim());
}
