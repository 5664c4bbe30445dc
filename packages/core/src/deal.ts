// Every element of an input passes through here, on the submitter's one thread, so each kind of array has its own loop.
import { allocate, assemble, copyValues, type Elements, type House } from "./elements.ts";
import type { DenseRows, SparseRows } from "./rows.ts";

/** Counts each hand's elements, and returns each element's place in its hand. */
function takePlaces(keys: Uint32Array, counts: Uint32Array): Uint32Array {
  const places = new Uint32Array(keys.length);
  for (let row = 0; row < keys.length; row++) places[row] = counts[keys[row]]++;
  return places;
}

function countEntries({ offsets }: SparseRows, keys: Uint32Array, entries: Float64Array): void {
  for (let row = 0; row < keys.length; row++) entries[keys[row]] += offsets[row + 1] - offsets[row];
}

function dealColumn<T extends Uint32Array | Float64Array>(
  from: T,
  keys: Uint32Array,
  places: Uint32Array,
  to: T[],
): void {
  for (let row = 0; row < keys.length; row++) to[keys[row]][places[row]] = from[row];
}

function dealDense(
  { values, width }: DenseRows,
  keys: Uint32Array,
  places: Uint32Array,
  to: DenseRows[],
): void {
  for (let row = 0; row < keys.length; row++) {
    copyValues(values, row * width, (row + 1) * width, to[keys[row]].values, places[row] * width);
  }
}

function dealSparse(
  { offsets, items, values }: SparseRows,
  keys: Uint32Array,
  places: Uint32Array,
  to: SparseRows[],
): void {
  for (let row = 0, p = 0; row < keys.length; row++) {
    const hand = to[keys[row]];
    const target = hand.items;
    const end = offsets[row + 1];
    let at = hand.offsets[places[row]];
    if (values && hand.values) copyValues(values, p, end, hand.values, at);
    while (p < end) target[at++] = items[p++];
    hand.offsets[places[row] + 1] = at;
  }
}

/** Sends each element of consecutive batches to the hand that its key names. `house` is called for each hand in turn. */
export function deal(
  batches: Elements[],
  keysOf: (batch: Elements) => Uint32Array,
  hands: number,
  house?: House,
): Elements[] {
  if (hands === 1) {
    const runs = batches.map((source) => ({ source, start: 0, end: source.rows.count }));
    return [assemble(batches, runs, house)];
  }
  const keys = batches.map(keysOf);
  const counts = new Uint32Array(hands);
  const entries = new Float64Array(hands);
  const places = keys.map((batchKeys) => takePlaces(batchKeys, counts));
  for (const [batch, { rows }] of batches.entries())
    if (rows.kind === "sparse") countEntries(rows, keys[batch], entries);
  const dealt = Array.from(counts, (count, hand) => allocate(batches, count, entries[hand], house));
  const indices = dealt.map(({ index }) => index);
  const allRows = dealt.map(({ rows }) => rows);
  const columns = batches[0].attributes.map((_, column) =>
    dealt.map(({ attributes }) => attributes[column]),
  );
  for (const [batch, { index, rows, attributes }] of batches.entries()) {
    dealColumn(index, keys[batch], places[batch], indices);
    for (const [column, values] of attributes.entries())
      dealColumn(values, keys[batch], places[batch], columns[column]);
    if (rows.kind === "dense") dealDense(rows, keys[batch], places[batch], allRows as DenseRows[]);
    else dealSparse(rows, keys[batch], places[batch], allRows as SparseRows[]);
  }
  return dealt;
}
