export type Fields = Record<string, unknown>;

export function isFields(value: unknown): value is Fields {
  return (
    typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype
  );
}

/** The rows of a file that is one JSON object, if that is a collection and not itself a row. */
export function documentRows(document: unknown): unknown[] | undefined {
  if (!isFields(document)) return Array.isArray(document) && document.length === 0 ? [] : undefined;
  const entries = Object.entries(document);
  const values = Object.values(document);
  const nested = values.filter(
    (value) => Array.isArray(value) && value[0] && typeof value[0] === "object",
  );
  if (values.length > 1 && values.every(Array.isArray) && areColumns(values)) {
    return values[0].map((_, row) =>
      Object.fromEntries(entries.map(([name], i) => [name, values[i][row]])),
    );
  }
  if (nested.length === 1) return nested[0] as unknown[];
  if (values.length > 1 && values.every(Array.isArray))
    return entries.map(([id, list]) => ({ id, values: list }));
  if (values.length === 0 || !values.every(isFields)) return undefined;
  // pandas writes each column as an object keyed by the row's index.
  const keys = Object.keys(values[0]);
  if (!keys.every((key) => /^\d+$/.test(key)))
    return entries.map(([key], i) => ({ key, ...values[i] }));
  return keys.map((key) => Object.fromEntries(entries.map(([name], i) => [name, values[i][key]])));
}

/** `{"x": [...], "y": [...]}` rather than a vector or a set under each name. */
function areColumns(lists: unknown[][]): boolean {
  const { length } = lists[0];
  if (lists.some((list) => list.length !== length)) return false;
  const kinds = new Set(lists.map(([first]) => typeof first));
  return (
    kinds.size > 1 ||
    kinds.has("object") ||
    (kinds.has("number") && lists.length <= 3 && length > 3)
  );
}
