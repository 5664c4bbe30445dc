export type DenseValues = Uint8Array | Float32Array | Float64Array;

/** `count` vectors of `width` finite numbers, row after row. */
export interface DenseRows {
  kind: "dense";
  count: number;
  width: number;
  values: DenseValues;
}

/**
 * Sets, or sparse vectors when `values` is there. Row i holds `items[offsets[i]]` up to
 * `items[offsets[i + 1]]`, each below `width` and none twice. `offsets[0]` is 0.
 */
export interface SparseRows {
  kind: "sparse";
  count: number;
  width: number;
  offsets: Uint32Array;
  items: Uint32Array;
  values?: Float64Array;
}

export type Rows = DenseRows | SparseRows;

type DenseType = Uint8ArrayConstructor | Float32ArrayConstructor | Float64ArrayConstructor;

/** The narrowest type that holds the values of all these rows. */
export function denseTypeOf(all: DenseRows[]): DenseType {
  const bytes = all.reduce((most, rows) => Math.max(most, rows.values.BYTES_PER_ELEMENT), 1);
  return bytes === 1 ? Uint8Array : bytes === 4 ? Float32Array : Float64Array;
}

export function rowsBytes(rows: Rows): number {
  if (rows.kind === "dense") return rows.values.byteLength;
  return rows.offsets.byteLength + rows.items.byteLength + (rows.values?.byteLength ?? 0);
}

/**
 * The same numbers in the narrowest type that holds them exactly, so that their size does not
 * depend on their file.
 */
export function narrowed(rows: Rows): Rows {
  if (rows.kind === "sparse" || rows.values instanceof Uint8Array) return rows;
  const { values } = rows;
  let i = 0;
  while (i < values.length && (values[i] & 255) === values[i]) i++;
  if (i === values.length) return { ...rows, values: new Uint8Array(values) };
  if (values instanceof Float32Array) return rows;
  while (i < values.length && Math.fround(values[i]) === values[i]) i++;
  return i === values.length ? { ...rows, values: new Float32Array(values) } : rows;
}

/** A set becomes a vector of zeros and ones. */
export function toDense(rows: Rows, width: number = rows.width): DenseRows {
  if (rows.kind === "dense") return rows;
  const values = new (rows.values ? Float64Array : Uint8Array)(rows.count * width);
  for (let row = 0; row < rows.count; row++) {
    for (let p = rows.offsets[row]; p < rows.offsets[row + 1]; p++) {
      values[row * width + rows.items[p]] = rows.values ? rows.values[p] : 1;
    }
  }
  return { kind: "dense", count: rows.count, width, values };
}

/** Each row as the set of the columns where it is not zero. */
export function toSets(rows: Rows): SparseRows {
  if (rows.kind === "sparse" && !rows.values?.includes(0)) return rows;
  const values = rows.values as DenseValues;
  const offsets = new Uint32Array(rows.count + 1);
  const items = new Uint32Array(values.length);
  let size = 0;
  for (let row = 0, p = 0; row < rows.count; row++) {
    for (const end = rowEnd(rows, row); p < end; p++) {
      if (values[p] !== 0)
        items[size++] = rows.kind === "dense" ? p - row * rows.width : rows.items[p];
    }
    offsets[row + 1] = size;
  }
  return { kind: "sparse", count: rows.count, width: rows.width, offsets, items };
}

/** Where the row's entries end, and the next row's begin. Row -1 ends at 0. */
export function rowEnd(rows: Rows, row: number): number {
  return rows.kind === "dense" ? (row + 1) * rows.width : rows.offsets[row + 1];
}

/** A view of the rows from `start` up to `end`. */
export function sliceRows(rows: Rows, start: number, end: number): Rows {
  if (start === 0 && end === rows.count) return rows;
  const from = rowEnd(rows, start - 1);
  const to = rowEnd(rows, end - 1);
  if (rows.kind === "dense")
    return { ...rows, count: end - start, values: rows.values.subarray(from, to) };
  return {
    ...rows,
    count: end - start,
    offsets: rows.offsets.slice(start, end + 1).map((offset) => offset - from),
    items: rows.items.subarray(from, to),
    values: rows.values?.subarray(from, to),
  };
}
