import type { SparseRows } from "@greedi/core";
import { grown } from "../base/grown.ts";
import { SetBuilder } from "./builder.ts";

/** The value to keep for an entry that comes twice. */
export type Merge = (earlier: number, later: number, row: number, column: number) => number;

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

  /** Gives each column another number. */
  renumberColumns(numbers: number[]): void {
    for (let i = 0; i < this.size; i++) this.columns[i] = numbers[this.columns[i]];
  }

  /** The values of a repeated entry add up, unless `merge` says what becomes of them. */
  *batches(height: number, width: number, merge?: Merge): Generator<SparseRows> {
    // A counting sort by row, after which ends[row] is where that row's entries end.
    const ends = new Uint32Array(height + 1);
    for (let i = 0; i < this.size; i++) ends[this.rows[i] + 1]++;
    for (let row = 0; row < height; row++) ends[row + 1] += ends[row];
    const order = new Uint32Array(this.size);
    for (let i = 0; i < this.size; i++) order[ends[this.rows[i]]++] = i;

    const builder = new SetBuilder({ count: width }, this.hasValues);
    for (let row = 0, p = 0; row < height; row++) {
      for (; p < ends[row]; p++) {
        const column = this.columns[order[p]];
        const value = this.values?.[order[p]] ?? 1;
        const earlier = merge && builder.valueAt(column);
        if (!merge || earlier === undefined) builder.addValue(column, value);
        else builder.setValue(column, merge(earlier, value, row, column));
      }
      builder.endRow();
      if (builder.isFull() || row === height - 1) yield builder.take();
    }
  }
}
