import type { SparseRows } from "@greedi/core";
import { inHugePages } from "@greedi/kernels";
import { grown } from "../base/grown.ts";
import { BATCH_BYTES } from "../base/limits.ts";

/**
 * Packs sets, or sparse vectors, into batches. An item repeated within a row counts once, and its
 * values add up.
 */
export class SetBuilder {
  count = 0;
  size = 0;
  rowStart = 0;
  offsets = new Uint32Array(1024);
  items = new Uint32Array(1024);
  private values: Float64Array | undefined;
  /** One past the position in the batch where each item was last put, or 0. */
  lastAt = new Int32Array(1024);
  private readonly universe: { count: number };

  /** `universe.count` is the number of items so far. */
  constructor(universe: { count: number }, hasValues = false) {
    this.universe = universe;
    this.values = hasValues ? new Float64Array(1024) : undefined;
  }

  /** Returns the item's position in the batch. */
  add(item: number): number {
    if (item >= this.lastAt.length) this.lastAt = grown(this.lastAt, 2 * item);
    if (this.lastAt[item] > this.rowStart) return this.lastAt[item] - 1;
    if (this.size === this.items.length) this.items = grown(this.items);
    this.items[this.size] = item;
    this.lastAt[item] = this.size + 1;
    return this.size++;
  }

  addValue(item: number, value: number): void {
    const { size } = this;
    const position = this.add(item);
    if (!this.values) return;
    if (position === this.values.length) this.values = grown(this.values);
    this.values[position] = position === size ? value : this.values[position] + value;
  }

  /** The item's value in the current row, if it has one. */
  valueAt(item: number): number | undefined {
    return this.lastAt[item] > this.rowStart ? this.values?.[this.lastAt[item] - 1] : undefined;
  }

  /** Replaces the value of an item that the current row has. */
  setValue(item: number, value: number): void {
    if (this.values) this.values[this.lastAt[item] - 1] = value;
  }

  /** Makes room for so many more entries, rows and new items. */
  reserve(more: number): void {
    const width = this.universe.count + more;
    if (width > this.lastAt.length) this.lastAt = grown(this.lastAt, 2 * width);
    if (this.size + more > this.items.length)
      this.items = grown(this.items, 2 * (this.size + more));
    if (this.count + more >= this.offsets.length)
      this.offsets = grown(this.offsets, 2 * (this.count + more));
  }

  endRow(): void {
    if (++this.count === this.offsets.length) this.offsets = grown(this.offsets);
    this.offsets[this.count] = this.rowStart = this.size;
  }

  /** Only finished rows count. */
  isFull(): boolean {
    return (this.values ? 12 : 4) * this.rowStart + 4 * this.count >= BATCH_BYTES;
  }

  take(): SparseRows {
    const { count, size } = this;
    this.count = this.size = this.rowStart = 0;
    if (this.universe.count < size) this.lastAt.fill(0, 0, this.universe.count);
    else for (let p = 0; p < size; p++) this.lastAt[this.items[p]] = 0;
    const items = inHugePages(new Uint32Array(size));
    items.set(this.items.subarray(0, size));
    return {
      kind: "sparse",
      count,
      width: this.universe.count,
      offsets: this.offsets.slice(0, count + 1),
      items,
      ...(this.values && { values: this.values.slice(0, size) }),
    };
  }
}
