// Columns that a file has without listing them: a path into a cell, or the name of a folder.
import type { Column } from "../guesses/evidence.ts";
import { isEmbeddingName, wordsOf } from "../guesses/names.ts";
import { parseJson } from "../text/json.ts";
import type { Cursor, Table } from "./table.ts";
import { listOf, numberOf } from "./values.ts";

interface Derived {
  name: string;
  /** The column that it is made from, if any. */
  source?: number;
  value(row: Cursor): unknown;
}

export function withColumns(table: Table, added: Derived[]): Table {
  if (added.length === 0) return table;
  const width = table.names.length;
  const sourceOf = (column: number): number | number[] =>
    column < width ? column : (added[column - width].source ?? []);
  return {
    ...table,
    names: [...table.names, ...added.map(({ name }) => name)],
    async *cursors(wanted, range) {
      for await (const row of table.cursors(wanted?.flatMap(sourceOf), range)) {
        const value = (column: number): unknown =>
          column < width ? row.value(column) : added[column - width].value(row);
        yield {
          marks: row.marks,
          next: () => row.next(),
          value,
          number: (column) =>
            column < width ? row.number(column) : numberOf(value(column), row.marks),
          place: () => row.place(),
        };
      }
    },
  };
}

/** What Hive, Spark, DuckDB and Polars call the folder for a missing value. */
const NO_VALUE = /^(__HIVE_DEFAULT_PARTITION__|NULL)$/;

/** Adds a column for each kind of folder such as `region=eu` that all the files lie in. */
export function withPartitions(tables: Table[], paths: string[]): Table[] {
  const folders = paths.map((path) => {
    const pairs = [...path.matchAll(/([^\\/=]+)=([^\\/]*)(?=[\\/])/g)];
    return new Map(pairs.map(([, key, value]) => [unescaped(key), value]));
  });
  const keys = [...folders[0].keys()].filter((key) => folders.every((other) => other.has(key)));
  return tables.map((table, i) => {
    // The files may have the column too.
    const partitions = keys.filter((key) => !table.names.includes(key));
    if (partitions.length === 0 || table.names.length === 0) return table;
    const columns = partitions.map((name) => {
      const text = folders[i].get(name) as string;
      const value = NO_VALUE.test(text) ? null : unescaped(text);
      return { name, value: () => value };
    });
    return { ...withColumns(table, columns), partitions };
  });
}

function unescaped(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

/** Adds a column for each name, such as `data.0.embedding`, that leads into a column's cells. */
export function withPaths(table: Table, names: string[]): Table {
  const added = [...new Set(names)].flatMap((name): Derived[] => {
    if (table.names.includes(name)) return [];
    const steps = name.replace(/\[(\d+)\]/g, ".$1").split(".");
    for (let length = steps.length - 1; length > 0; length--) {
      const source = table.names.indexOf(steps.slice(0, length).join("."));
      const path = steps.slice(length);
      if (source >= 0) return [{ name, source, value: (row) => follow(row.value(source), path) }];
    }
    return [];
  });
  return withColumns(table, added);
}

function follow(cell: unknown, path: string[]): unknown {
  let value = typeof cell === "string" ? parsed(cell) : cell;
  for (const step of path) {
    if (typeof value !== "object" || value === null || !Object.hasOwn(value, step))
      return undefined;
    value = (value as Record<string, unknown>)[step];
  }
  return value;
}

function parsed(text: string): unknown {
  try {
    return parseJson(text);
  } catch {
    return listOf(text);
  }
}

/** With more, the user has to choose among them anyway. */
const MOST_LIST_STEPS = 3;

/** The paths to the embeddings inside a column of objects, going by its first cell. */
export function embeddingPaths({ kind, name, cells: [cell] }: Column): string[] {
  if (kind !== "text" || !name) return [];
  const within = (value: unknown, path: string): string[] => {
    if (typeof value !== "object" || value === null) return [];
    const isList = Array.isArray(value) || ArrayBuffer.isView(value);
    if (isList && typeof (value as unknown[])[0] === "number")
      return isEmbeddingName(wordsOf(path)) ? [path] : [];
    const parts = Object.entries(isList ? (value as unknown[]).slice(0, MOST_LIST_STEPS) : value);
    return parts.flatMap(([step, part]) => within(part, `${path}.${step}`));
  };
  const isJsonText = typeof cell === "string" && /^\s*[[{].*"\s*:/s.test(cell);
  return within(isJsonText ? parsed(cell) : cell, name);
}
