// Every element of an input passes through here, on the submitter's one thread, so each kind of
// array has its own loop.
import { type Allocator, allocate, copyValues, type Elements, joinRuns } from "./elements.ts";
import type { DenseRows, SparseRows } from "./rows.ts";

/** Counts each part's elements, and returns each element's place in its part. */
function takePlaces(keys: Uint32Array, counts: Uint32Array): Uint32Array {
  const places = new Uint32Array(keys.length);
  for (let row = 0; row < keys.length; row++) places[row] = counts[keys[row]]++;
  return places;
}

function countEntries({ offsets }: SparseRows, keys: Uint32Array, entries: Float64Array): void {
  for (let row = 0; row < keys.length; row++) entries[keys[row]] += offsets[row + 1] - offsets[row];
}

function scatterColumn<T extends Uint32Array | Float64Array>(
  from: T,
  keys: Uint32Array,
  places: Uint32Array,
  to: T[],
): void {
  for (let row = 0; row < keys.length; row++) to[keys[row]][places[row]] = from[row];
}

function scatterDense(
  { values, width }: DenseRows,
  keys: Uint32Array,
  places: Uint32Array,
  to: DenseRows[],
): void {
  for (let row = 0; row < keys.length; row++) {
    copyValues(values, row * width, (row + 1) * width, to[keys[row]].values, places[row] * width);
  }
}

function scatterSparse(
  { offsets, items, values }: SparseRows,
  keys: Uint32Array,
  places: Uint32Array,
  to: SparseRows[],
): void {
  for (let row = 0, p = 0; row < keys.length; row++) {
    const part = to[keys[row]];
    const target = part.items;
    const end = offsets[row + 1];
    let at = part.offsets[places[row]];
    if (values && part.values) copyValues(values, p, end, part.values, at);
    while (p < end) target[at++] = items[p++];
    part.offsets[places[row] + 1] = at;
  }
}

/**
 * Sends each element of consecutive batches to the part that its key names. `allocator` is called
 * for each part in turn.
 */
export function partitionElements(
  batches: Elements[],
  keysOf: (batch: Elements) => Uint32Array,
  parts: number,
  allocator?: Allocator,
): Elements[] {
  if (parts === 1) {
    const runs = batches.map((source) => ({ source, start: 0, end: source.rows.count }));
    return [joinRuns(batches, runs, allocator)];
  }
  const keys = batches.map(keysOf);
  const counts = new Uint32Array(parts);
  const entries = new Float64Array(parts);
  const places = keys.map((batchKeys) => takePlaces(batchKeys, counts));
  for (const [batch, { rows }] of batches.entries())
    if (rows.kind === "sparse") countEntries(rows, keys[batch], entries);
  const filled = Array.from(counts, (count, part) =>
    allocate(batches, count, entries[part], allocator),
  );
  const indices = filled.map(({ index }) => index);
  const allRows = filled.map(({ rows }) => rows);
  const columns = batches[0].attributes.map((_, column) =>
    filled.map(({ attributes }) => attributes[column]),
  );
  for (const [batch, { index, rows, attributes }] of batches.entries()) {
    scatterColumn(index, keys[batch], places[batch], indices);
    for (const [column, values] of attributes.entries())
      scatterColumn(values, keys[batch], places[batch], columns[column]);
    if (rows.kind === "dense")
      scatterDense(rows, keys[batch], places[batch], allRows as DenseRows[]);
    else scatterSparse(rows, keys[batch], places[batch], allRows as SparseRows[]);
  }
  return filled;
}
