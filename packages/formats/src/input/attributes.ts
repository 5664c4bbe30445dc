import type { Batch, ColumnRequest, Rows } from "@greedi/core";
import { counted, figure, refusal } from "../base/messages.ts";
import { Extras } from "../tables/cells.ts";
import { findColumn } from "../tables/names.ts";
import type { Cursor, Table } from "../tables/table.ts";
import { idAt, indexById, type Join } from "./join.ts";

export interface AttributedBatch<R = Rows> extends Batch<R> {
  /** Under a join, each element's row in the attributes. */
  attributeRows?: Uint32Array;
}

/** Where the attributes have the column. Under a header, a position means the input's. */
export function attributeColumn(
  table: Table | undefined,
  name: string | undefined,
): number | undefined {
  if (!table || name === undefined) return undefined;
  const isInputPosition = table.named && /^\d+$/.test(name) && !table.names.includes(name);
  return isInputPosition ? undefined : findColumn(table, name);
}

export interface Attributes {
  table: Table;
  /** All that the job asks for. Those that the table lacks are in the batches already. */
  requests: ColumnRequest[];
  /** Given if the elements' ids come from this table. */
  idColumn?: string;
  /** Without one, rows are matched by position. Its `inputColumn` is the batches' last column. */
  join?: Join;
}

/** Adds the columns that come from the attributes to batches that carry the others. */
export async function* withAttributes<R extends { count: number }>(
  batches: AsyncIterable<Batch<R>>,
  inputName: string,
  { table, requests, idColumn, join }: Attributes,
): AsyncGenerator<AttributedBatch<R>> {
  const columns = requests.map(({ name }) => attributeColumn(table, name));
  const extras = new Extras(
    table,
    attributeColumn(table, idColumn),
    requests.filter((_, i) => columns[i] !== undefined),
    columns.filter((column) => column !== undefined),
  );
  const rows = new RowStream(table, [...extras.columns, ...(join ? [join.column] : [])]);
  let lookUp: Awaited<ReturnType<typeof indexById>> | undefined;
  let elements = 0;
  try {
    for await (const batch of batches) {
      const start = elements;
      elements += batch.rows.count;
      const ids = (join?.inputColumn === undefined ? batch.ids : batch.columns.pop()) as string[];
      const attributeRows = join && new Uint32Array(batch.rows.count);
      let matched = 0;
      if (!lookUp) {
        await rows.advance(elements, (row) => {
          if (join && idAt(row, join.column) !== ids[matched]) return false;
          if (attributeRows) attributeRows[matched] = start + matched;
          extras.add(row);
          matched++;
          return true;
        });
      }
      for (; join && attributeRows && matched < batch.rows.count; matched++) {
        lookUp ??= await indexById(table, join.column, extras.columns, inputName);
        const { row, cursor } = lookUp(ids[matched]);
        attributeRows[matched] = row;
        extras.add(cursor);
      }
      // If the attributes ran out, the rest of the input is only counted, for the message.
      if (matched < batch.rows.count) continue;
      const taken = extras.take();
      const merged = columns.map((at) => (at === undefined ? batch : taken).columns.shift());
      yield { ...batch, ...taken, columns: merged as Batch["columns"], attributeRows };
    }
    if (join) return;
    await rows.advance(Infinity, () => true);
  } finally {
    await rows.close();
  }
  if (rows.count === elements || elements === 0) return;
  const has = `it has ${counted(rows.count, "row")}${table.named ? " below its header" : ""}`;
  const need = "attributes need one row for each element, or a column of ids that both files have";
  throw refusal(table.name, `${has}, but ${inputName} has ${figure(elements)}; ${need}`);
}

/** A table's rows, taken a stretch at a time. */
class RowStream {
  count = 0;
  private cursor: Cursor | undefined;
  private readonly cursors: AsyncIterator<Cursor>;

  constructor(table: Table, wanted: number[]) {
    this.cursors = table.cursors(wanted)[Symbol.asyncIterator]();
  }

  /** Visits rows until `limit` have been passed, the table ends, or `visit` returns false. */
  async advance(limit: number, visit: (row: Cursor) => boolean): Promise<void> {
    while (this.count < limit) {
      if (this.cursor?.next()) {
        this.count++;
        if (!visit(this.cursor)) return;
      } else {
        this.cursor = (await this.cursors.next()).value;
        if (!this.cursor) return;
      }
    }
  }

  async close(): Promise<void> {
    await this.cursors.return?.();
  }
}
