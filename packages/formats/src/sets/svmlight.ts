import { UsageError } from "@greedi/core";
import { keepsZeros, type ReadContext } from "../base/context.ts";
import { checkDimensions } from "../base/limits.ts";
import { quoted, refusal } from "../base/messages.ts";
import { type InputFile, nameOf } from "../io/file.ts";
import { SetBuilder } from "../items/builder.ts";
import { Extras, numberFault } from "../tables/cells.ts";
import { requireColumn } from "../tables/names.ts";
import type { Reader } from "../tables/reader.ts";
import type { Cursor, Table } from "../tables/table.ts";
import { numberOf } from "../tables/values.ts";
import { cellNumber, POINT } from "../text/numbers.ts";
import { SPACE, type Tokenizer, tokenize } from "../text/tokenizer.ts";

const COLON = 58;
const HASH = 35;

/**
 * Lines of `label qid:7 3:0.5 12:1 # comment`. An index is its own dimension, whether they start at
 * 0 or at 1.
 */
export function svmlightReader(files: InputFile[], context: ReadContext): Reader {
  const { columns, excludeColumns, long, idColumn } = context.options;
  const table = {
    name: nameOf(files),
    description: "svmlight",
    names: ["label", "qid", "features", "comment"],
    named: true,
    isText: true,
    async *cursors(): AsyncGenerator<LineCursor> {
      for (const file of files) {
        for await (const row of tokenize(file, context, { delimiter: SPACE }))
          yield new LineCursor(row);
      }
    },
  } satisfies Table;
  if (columns?.length || excludeColumns?.length || long) {
    throw new UsageError(
      `${table.name}: --columns, --exclude-columns and --long do not apply to svmlight files`,
    );
  }
  const id = idColumn === undefined ? undefined : requireColumn(table, idColumn, "--id-column");
  const requested = context.columns.map(({ name }) =>
    requireColumn(table, name, "a constraint or partition"),
  );
  context.notice(`${table.name}: read as svmlight sparse vectors; the label is not a feature`);
  return {
    table,
    idColumn: id === undefined ? undefined : table.names[id],
    featureColumns: ["features"],
    itemName: String,
    async *batches() {
      const dimensions = { count: 0 };
      const vectors = new SetBuilder(dimensions, true);
      const extras = new Extras(table, id, context.columns, requested);
      for await (const line of table.cursors()) {
        while (line.next()) {
          line.addTo(vectors, dimensions, keepsZeros(context));
          extras.add(line);
          if (vectors.isFull()) yield { rows: vectors.take(), ...extras.take() };
        }
      }
      if (vectors.count > 0) yield { rows: vectors.take(), ...extras.take() };
    },
  };
}

class LineCursor implements Cursor {
  readonly marks = POINT;
  /**
   * The cells at which the label, the qid, the features and the comment start, and the row ends.
   */
  private bounds: number[] = [];
  private readonly row: Tokenizer;

  constructor(row: Tokenizer) {
    this.row = row;
  }

  next(): boolean {
    const { row } = this;
    if (!row.nextRow()) return false;
    const qid = row.text(0).includes(":") ? 0 : 1;
    const features = qid < row.count && row.text(qid).startsWith("qid:") ? qid + 1 : qid;
    let comment = features;
    while (comment < row.count && row.bytes[row.starts[comment]] !== HASH) comment++;
    this.bounds = [0, qid, features, comment, row.count];
    return true;
  }

  value(column: number): string {
    const [from, to] = this.bounds.slice(column);
    const text =
      from < to
        ? this.row.bytes.toString("utf8", this.row.starts[from], this.row.ends[to - 1])
        : "";
    return text.replace(/^qid:|^#\s*/, "");
  }

  number(column: number): number {
    return numberOf(this.value(column), POINT);
  }

  place(): string {
    return this.row.place();
  }

  addTo(vectors: SetBuilder, dimensions: { count: number }, withZeros: boolean): void {
    const { row } = this;
    for (let cell = this.bounds[2]; cell < this.bounds[3]; cell++) {
      const start = row.starts[cell];
      let p = start;
      let index = 0;
      for (; (row.bytes[p] - 48) >>> 0 < 10; p++) index = index * 10 + row.bytes[p] - 48;
      if (p === start || row.bytes[p] !== COLON)
        throw refusal(row.place(), `${quoted(row.text(cell))} is not index:value`);
      if (index >= dimensions.count) {
        checkDimensions(row.place(), index);
        dimensions.count = index + 1;
      }
      // The cell is narrowed to its value for a moment, to read it with no string.
      row.starts[cell] = p + 1;
      const value = cellNumber(row, cell, POINT);
      if (!Number.isFinite(value))
        throw refusal(`${row.place()}, index ${index}`, numberFault(row.text(cell), value));
      row.starts[cell] = start;
      if (value !== 0 || withZeros) vectors.addValue(index, value);
    }
    vectors.endRow();
  }
}
