import type { DenseRows, SparseRows } from "@greedi/core";

/**
 * About how many values a chunk holds: enough to amortize a write, few enough to stay in the cache.
 */
const CHUNK_VALUES = 2 ** 18;

/**
 * Generated vectors. Every call of `chunks` yields the same rows, in arrays that the receiver may
 * keep.
 */
export interface VectorInstance {
  count: number;
  width: number;
  type: "f32" | "u8";
  chunks(): Iterable<DenseRows>;
}

/**
 * Generated sets, none empty, each in ascending order. Items are numbered from 0 and are below
 * `width`.
 */
export interface SetInstance {
  count: number;
  width: number;
  /** A column that puts each set in a group. */
  groups?: { column: string; of(index: number): number };
  chunks(): Iterable<SparseRows>;
}

/** The row counts of the chunks that make up `count` vectors. */
export function* chunkSizes(count: number, width: number): Generator<number> {
  const most = Math.ceil(CHUNK_VALUES / width);
  for (let start = 0; start < count; start += most) yield Math.min(most, count - start);
}

/**
 * Packs sets into chunks. Each set is copied before the next is asked for, so a source may reuse
 * its array.
 */
export function* packSets(width: number, sets: Iterable<ArrayLike<number>>): Generator<SparseRows> {
  let items = new Uint32Array(CHUNK_VALUES);
  let offsets = [0];
  let used = 0;
  const chunk = (): SparseRows => ({
    kind: "sparse",
    count: offsets.length - 1,
    width,
    offsets: Uint32Array.from(offsets),
    items: items.subarray(0, used),
  });
  for (const set of sets) {
    if (used + set.length > items.length) {
      if (used > 0) yield chunk();
      items = new Uint32Array(Math.max(CHUNK_VALUES, set.length));
      offsets = [0];
      used = 0;
    }
    items.set(set, used);
    used += set.length;
    offsets.push(used);
  }
  if (used > 0) yield chunk();
}
