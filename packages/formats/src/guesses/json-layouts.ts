// Where the rows are in a file that is one JSON object: pandas' layouts, and services' replies.
import type { ReadContext } from "../base/context.ts";
import { counted, listed, printable, refusal } from "../base/messages.ts";
import { type Fields, isFields, keysInOrder, type WrittenKeys } from "../text/json-keys.ts";
import { listIsColumn, listsAreColumns, objectsAreColumns } from "./orientation.ts";

type Named<T> = [name: string, value: T];

/** Undefined if the document is itself a row. `text` is its source, which has the keys in order. */
export function documentRows(
  name: string,
  document: unknown,
  text: string,
  context: ReadContext,
): unknown[] | undefined {
  if (!isFields(document)) return Array.isArray(document) && document.length === 0 ? [] : undefined;
  const declared = splitRows(document) ?? seriesRows(document);
  if (declared) return declared;
  const keys = keysInOrder(text, document);
  const keyed = keyedRows(document, keys);
  if (keyed) return keyed;
  const entries = [...keys.keys()].map((key): Named<unknown> => [key, document[key]]);
  const values = Object.values(document);
  const lists = listsWithin(document, "");
  const collections = lists.filter(([, [first]]) => typeof first === "object" && first !== null);

  if (values.length > 0 && values.every(isFields) && !isWrapper(values, collections))
    return objectRows(name, entries as Named<Fields>[], keys, context);
  if (collections.length > 0) return collectionRows(name, lists, collections, context);
  if (values.length === 0 || !values.every(Array.isArray)) return undefined;
  const named = entries as Named<unknown[]>[];
  if (named.length === 1) return listIsColumn(name, named[0], context) ? zipped(named) : undefined;
  if (listsAreColumns(name, named, context)) return zipped(named);
  return named.map(([id, list]) => ({ id, values: list }));
}

/** pandas' `orient="split"`. */
function splitRows({ columns, index, data }: Fields): unknown[] | undefined {
  if (!Array.isArray(data) || !(Array.isArray(columns) || Array.isArray(index))) return undefined;
  const labels = Array.isArray(index) ? index : [];
  if (!Array.isArray(columns)) {
    return labels.length === data.length
      ? withIndex(
          data.map((values) => ({ values })),
          labels,
        )
      : undefined;
  }
  if (!data.every((row) => Array.isArray(row) && row.length === columns.length)) return undefined;
  const rows = data.map((row) => Object.fromEntries(columns.map((name, i) => [name, row[i]])));
  return withIndex(rows, labels);
}

/** Polars before version 1 wrote `{"columns": [{"name": ..., "values": [...]}, ...]}`. */
function seriesRows({ columns }: Fields): unknown[] | undefined {
  const isSeries = (one: unknown): boolean =>
    isFields(one) && "datatype" in one && Array.isArray(one.values);
  if (!Array.isArray(columns) || columns.length === 0 || !columns.every(isSeries)) return undefined;
  return zipped(columns.map(({ name, values }) => [name, values]));
}

/** The index becomes a column, unless it only counts the rows. */
function withIndex(rows: Fields[], labels: unknown[]): Fields[] {
  if (labels.every((label, row) => String(label) === String(row))) return rows;
  const name = "index" in (rows[0] ?? {}) ? "level_0" : "index";
  return rows.map((row, i) => ({ [name]: labels[i], ...row }));
}

function zipped(lists: Named<unknown[]>[]): Fields[] {
  return lists[0][1].map((_, row) =>
    Object.fromEntries(lists.map(([name, list]) => [name, list[row]])),
  );
}

/** The lists that an object holds, however deep among other objects, under their dotted names. */
function listsWithin(fields: Fields, prefix: string): Named<unknown[]>[] {
  return Object.entries(fields).flatMap(([key, value]): Named<unknown[]>[] => {
    if (Array.isArray(value)) return [[prefix + key, value]];
    return isFields(value) ? listsWithin(value, `${prefix}${key}.`) : [];
  });
}

/** Such as `{"result": {"points": [...]}}`. Records or columns would all have the same keys. */
function isWrapper([first, ...others]: Fields[], collections: Named<unknown[]>[]): boolean {
  const keys = Object.keys(first);
  if (collections.length === 0 || (keys.length > 0 && keys.every((key) => /^\d+$/.test(key))))
    return false;
  return !others.some((other) => keys.some((key) => Object.hasOwn(other, key)));
}

/** Such as `{"vectors": {"a": {...}, "b": {...}}, "namespace": ...}`. */
function keyedRows(document: Fields, keys: WrittenKeys): Fields[] | undefined {
  const [name, ids] =
    [...keys].find(([key, inner]) => MAIN_LIST.test(key) && inner.length > 1) ?? [];
  if (name === undefined || Object.values(document).every(isFields)) return undefined;
  const records = document[name] as Fields;
  if (!Object.values(records).every(isFields)) return undefined;
  return ids?.map((key) => ({ key, ...(records[key] as Fields) }));
}

/** An object of objects: a column under each key, as pandas writes by default, or a row. */
function objectRows(
  name: string,
  entries: Named<Fields>[],
  keys: WrittenKeys,
  context: ReadContext,
): Fields[] {
  const labels = [...new Set([...keys.values()].flat())];
  if (objectsAreColumns(name, entries, labels, context)) {
    const rows = labels.map((label) =>
      Object.fromEntries(entries.map(([column, cells]) => [column, cells[label]])),
    );
    return withIndex(rows, labels);
  }
  const outer = entries.map(([key]) => key);
  if (outer.every((key) => /^\d+$/.test(key)))
    return withIndex(
      entries.map(([, row]) => row),
      outer,
    );
  return entries.map(([key, row]) => ({ key, ...row }));
}

/** What services call their list of rows, and what NetworkX calls a graph's edges. */
const MAIN_LIST = /(^|\.)(data|embeddings|vectors|links|edges)$/;

/** A list of objects or of lists gives the rows. Other lists of its length are further columns. */
function collectionRows(
  name: string,
  lists: Named<unknown[]>[],
  collections: Named<unknown[]>[],
  context: ReadContext,
): unknown[] {
  const [mainName, main] = collections.find(([key]) => MAIN_LIST.test(key)) ?? collections[0];
  const rivals = collections.filter(([, { length }]) => length !== main.length);
  if (rivals.length > 0 && !MAIN_LIST.test(mainName)) {
    const names = listed(collections.map(([key]) => printable(key)));
    throw refusal(name, `several lists could be the rows (${names}); save one of them alone`);
  }
  const nodes = collections.find(([key]) => key === "nodes")?.[1];
  if (nodes && /^(links|edges)$/.test(mainName)) {
    doubtLoneNodes(name, nodes.length, main.filter(isFields), context);
    return main;
  }
  // A schema lists the fields, and `included` what a reply holds. Either may be as long by chance.
  const columns = lists.filter(
    ([key, { length }]) => length === main.length && !/^(schema\.|included$)/.test(key),
  );
  return columns.length > 1 ? zipped(columns) : main;
}

function doubtLoneNodes(name: string, count: number, edges: Fields[], context: ReadContext): void {
  const lone = count - new Set(edges.flatMap(({ source, target }) => [source, target])).size;
  if (lone <= 0) return;
  context.warn(
    `${name}: only its edges are read, which leaves out ${counted(lone, "node")}; ` +
      "an edge from a node to itself keeps that node",
  );
}
