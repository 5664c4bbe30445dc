import type { SparseRows } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { grown } from "../base/grown.ts";
import { checkDimensions, LIMITS } from "../base/limits.ts";
import { counted, figure, refusal } from "../base/messages.ts";
import { type InputFile, nameOf } from "../io/file.ts";
import { SetBuilder } from "../items/builder.ts";
import type { Reader } from "../tables/reader.ts";

export interface SparseMatrix {
  description: string;
  height: number;
  width: number;
  entries: Entries;
}

/** Rows cost memory even when they have no entries, so a header may claim only so many of those. */
export function checkShape(place: string, height: number, width: number, entries: number): void {
  checkDimensions(place, width);
  if (height >= 0 && height <= 2 * entries + LIMITS.emptyRows) return;
  throw refusal(place, `${counted(height, "row")} are too many for ${figure(entries)} entries`);
}

/** Each row of a matrix is an element: a sparse vector, or the set of its columns if it has no values. */
export function sparseMatrixReader(
  files: InputFile[],
  context: ReadContext,
  load: (file: InputFile, context: ReadContext) => Promise<SparseMatrix>,
): Reader {
  return {
    async *batches() {
      let first: string | undefined;
      for (const file of files) {
        const { description, height, width, entries } = await load(file, context);
        const kind = `${entries.hasValues ? "sparse vectors" : "sets"} over ${counted(width, "column")}`;
        first ??= kind;
        if (kind !== first)
          throw refusal(
            file.name,
            `its rows are ${kind}, but those of ${files[0].name} are ${first}`,
          );
        context.notice(`${nameOf(files)}: read as ${description}; its rows are ${kind}`);
        for (const rows of entries.batches(height, width)) yield { rows, columns: [] };
      }
    },
  };
}

/** The entries of a sparse matrix. They come in any order, so all are held until the file ends. */
export class Entries {
  size = 0;
  private rows = new Uint32Array(1024);
  private columns = new Uint32Array(1024);
  private values: Float64Array | undefined;

  constructor(hasValues: boolean) {
    this.values = hasValues ? new Float64Array(1024) : undefined;
  }

  get hasValues(): boolean {
    return this.values !== undefined;
  }

  add(row: number, column: number, value = 1): void {
    if (this.size === this.rows.length) {
      this.rows = grown(this.rows);
      this.columns = grown(this.columns);
      this.values &&= grown(this.values);
    }
    this.rows[this.size] = row;
    this.columns[this.size] = column;
    if (this.values) this.values[this.size] = value;
    this.size++;
  }

  *batches(height: number, width: number): Generator<SparseRows> {
    // A counting sort by row, after which ends[row] is where that row's entries end.
    const ends = new Uint32Array(height + 1);
    for (let i = 0; i < this.size; i++) ends[this.rows[i] + 1]++;
    for (let row = 0; row < height; row++) ends[row + 1] += ends[row];
    const order = new Uint32Array(this.size);
    for (let i = 0; i < this.size; i++) order[ends[this.rows[i]]++] = i;

    const builder = new SetBuilder({ count: width }, this.hasValues);
    for (let row = 0, p = 0; row < height; row++) {
      for (; p < ends[row]; p++)
        builder.addValue(this.columns[order[p]], this.values?.[order[p]] ?? 1);
      builder.endRow();
      if (builder.isFull() || row === height - 1) yield builder.take();
    }
  }
}
