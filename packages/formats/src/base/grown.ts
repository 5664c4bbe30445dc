/** A longer copy, by default twice as long. */
export function grown<T extends Int32Array | Uint32Array | Float64Array>(
  array: T,
  length = 2 * array.length,
): T {
  const copy = new (array.constructor as new (length: number) => T)(length);
  copy.set(array);
  return copy;
}
