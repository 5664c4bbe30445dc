import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { type Dataset, GreediError, type ReadRequest } from "@greedi/core";
import { afterAll, expect } from "vitest";
import { openDataset, type ReadOptions } from "../src/index.ts";

const root = mkdtempSync(join(tmpdir(), "greedi-formats-"));
afterAll(() => rmSync(root, { recursive: true }));

export function folder(): string {
  return mkdtempSync(join(root, "case-"));
}

export function file(name: string, content: string | Uint8Array, within = folder()): string {
  const path = join(within, name);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export function fixture(name: string): string {
  return fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));
}

export interface Contents {
  kind?: "vectors" | "sets" | "sparse";
  /** A vector, a set's item numbers, or a sparse vector's dimensions and values in turn. */
  rows: number[][];
  ids?: string[];
  columns: (string | number)[][];
  notices: string;
  /** Without their folders. */
  warnings: string[];
}

export async function contents(
  dataset: Dataset,
  request: Partial<ReadRequest> = {},
): Promise<Contents> {
  const all: Contents = { rows: [], columns: [], notices: "", warnings: [] };
  const onNotice = (message: string): void => {
    all.notices += `${message}\n`;
  };
  const onWarning = (message: string): void => {
    all.warnings.push(message.replace(/\/\S*case-\w+\//g, ""));
  };
  const batches = dataset.read({ columns: [], onNotice, onWarning, ...request });
  for await (const { rows, ids, columns } of batches) {
    all.kind = rows.kind === "dense" ? "vectors" : rows.values ? "sparse" : "sets";
    for (let row = 0; row < rows.count; row++) {
      if (rows.kind === "dense") {
        all.rows.push([...rows.values.subarray(row * rows.width, (row + 1) * rows.width)]);
        continue;
      }
      const start = rows.offsets[row];
      const items = [...rows.items.subarray(start, rows.offsets[row + 1])];
      all.rows.push(
        rows.values ? items.flatMap((item, i) => [item, rows.values?.[start + i] ?? NaN]) : items,
      );
    }
    if (ids) all.ids = (all.ids ?? []).concat(ids);
    all.columns = columns.map((column, i) => [...(all.columns[i] ?? []), ...column]);
  }
  return all;
}

export type Options = ReadOptions & { request?: Partial<ReadRequest> };

export function read(
  name: string,
  content: string | Uint8Array,
  options: Options = {},
): Promise<Contents> {
  return contents(openDataset(file(name, content), options), options.request);
}

/** The message of a refusal, without its folders. Success, or any other error, fails the test. */
export async function refused(work: Promise<unknown>): Promise<string> {
  try {
    await work;
  } catch (error) {
    if (!(error instanceof GreediError)) throw error;
    return error.message.replace(/\/\S*case-\w+\//g, "");
  }
  throw new Error("it was not refused");
}

/** Matches a list of warnings that has this one alone. */
export function warning(pattern: RegExp): unknown[] {
  return [expect.stringMatching(pattern)];
}

/** Sets with their items numbered in order of first appearance. */
export function numbered(sets: (string | number)[][]): number[][] {
  const numbers = new Map<string | number, number>();
  for (const item of sets.flat()) numbers.set(item, numbers.get(item) ?? numbers.size);
  return sets.map((set) => [...new Set(set)].map((item) => numbers.get(item) as number));
}

/** Such as "1 2 | 3 4", for rows in tables of cases. */
export function matrix(text: string): number[][] {
  return text.split("|").map((row) => row.split(" ").filter(Boolean).map(Number));
}
