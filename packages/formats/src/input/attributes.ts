import type { Batch, ColumnRequest } from "@greedi/core";
import { counted, figure, refusal } from "../base/messages.ts";
import { Extras } from "../tables/cells.ts";
import { findColumn } from "../tables/names.ts";
import type { Cursor, Table } from "../tables/table.ts";

/** Where a table with one row for each element has the column. Under a header, a position means the input's. */
export function attributeColumn(
  table: Table | undefined,
  name: string | undefined,
): number | undefined {
  if (
    !table ||
    name === undefined ||
    (table.named && /^\d+$/.test(name) && !table.names.includes(name))
  )
    return undefined;
  return findColumn(table, name);
}

/** Adds the columns that come from the attributes to batches that carry the others. */
export async function* withAttributes(
  batches: AsyncIterable<Batch>,
  inputName: string,
  table: Table,
  requests: ColumnRequest[],
  idColumn: string | undefined,
): AsyncGenerator<Batch> {
  const columns = requests.map(({ name }) => attributeColumn(table, name));
  const own = requests.filter((_, i) => columns[i] !== undefined);
  const extras = new Extras(
    table,
    attributeColumn(table, idColumn),
    own,
    columns.filter((column) => column !== undefined),
  );
  const cursors = table.cursors(extras.columns)[Symbol.asyncIterator]();
  let cursor: Cursor | undefined;
  let rows = 0;
  let elements = 0;
  const advance = async (limit: number, visit?: (row: Cursor) => void): Promise<void> => {
    while (rows < limit) {
      if (cursor?.next()) {
        visit?.(cursor);
        rows++;
        continue;
      }
      cursor = (await cursors.next()).value;
      if (!cursor) return;
    }
  };
  try {
    for await (const batch of batches) {
      elements += batch.rows.count;
      await advance(elements, (row) => extras.add(row));
      // If the attributes ran out, the rest of the input is only counted, for the message.
      if (rows < elements) continue;
      const taken = extras.take();
      const merged = columns.map((column) =>
        (column === undefined ? batch : taken).columns.shift(),
      );
      yield { ...batch, ...taken, columns: merged as Batch["columns"] };
    }
    await advance(Infinity);
  } finally {
    await cursors.return?.();
  }
  if (rows === elements || elements === 0) return;
  const counts = `it has ${counted(rows, "row")}${table.named ? " below its header" : ""}, but ${inputName} has ${figure(elements)}`;
  throw refusal(table.name, `${counts}; attributes need one row for each element`);
}
