import { GreediError, type Rows, rowEnd, UsageError } from "@greedi/core";
import { npyHeader } from "../arrays/npy-header.ts";
import type { Reading, Source } from "../input/source.ts";
import { folded } from "../text/folded.ts";
import { checkOutputPath, writeAtomically } from "./atomic.ts";
import { chosenElements, chosenRecords } from "./chosen.ts";
import { outputFormat, recordText } from "./records.ts";

export interface WrittenPick {
  index: number;
  gain: number;
  id?: string;
  clusterSize?: number;
}

/** Goes before the name of one of our columns when the input has a column of that name. */
export const OWN_PREFIX = "greedi_";

/** For use before the job runs. */
export async function checkSelectionPath(
  path: string,
  source: Source,
  inputs: string[] = source.paths,
): Promise<void> {
  const format = outputFormat(path, ["npy"]);
  await checkOutputPath(path, inputs);
  if (format !== "npy") return;
  let first: Rows | undefined;
  try {
    for await ({ rows: first } of (await source.reopen()).batches()) break;
  } catch (error) {
    // The job may read the input another way, and reports its faults itself.
    if (!(error instanceof GreediError)) throw error;
  }
  if (first) checkVectors(path, first);
}

function checkVectors(path: string, rows: Rows): void {
  if (!rows.values)
    throw new UsageError(
      `cannot write ${path}: sets do not fit in an array; use .csv, .jsonl or .json`,
    );
}

/** Writes the chosen rows in pick order, in the format that the path's extension names. */
export async function writeSelection(
  path: string,
  source: Source,
  picks: WrittenPick[],
): Promise<void> {
  const format = outputFormat(path, ["npy"]);
  await checkOutputPath(path, source.paths);
  const indices = picks.map(({ index }) => index);
  if (format === "npy")
    return writeAtomically(path, await matrixBytes(path, source, await source.reopen(), indices));
  const records = await chosenRecords(source, indices, format === "csv" || format === "tsv");
  const own: [string, (pick: WrittenPick, row: number) => unknown][] = [
    ["rank", (_, row) => row + 1],
    ["index", ({ index }) => index],
    ["gain", ({ gain }) => gain],
  ];
  if (picks[0]?.clusterSize !== undefined)
    own.push(["cluster_size", ({ clusterSize }) => clusterSize]);
  const isIdThere = records.names.some((_, i) =>
    picks.every(({ id }, row) => String(records.rows[row][i]).trim() === id),
  );
  if (picks[0]?.id !== undefined && !records.isTable && !isIdThere)
    own.push(["id", ({ id }) => id]);
  const names = distinctNames(
    own.map(([name]) => name),
    records.names,
  );
  const rows = picks.map((pick, row) => [
    ...own.map(([, cell]) => cell(pick, row)),
    ...records.rows[row],
  ]);
  await writeAtomically(path, recordText(format, names, blocksOf(rows)));
}

function* blocksOf(rows: unknown[][]): Generator<unknown[][]> {
  for (let start = 0; start < rows.length; start += 256) yield rows.slice(start, start + 256);
}

/** The user's columns keep their names, and ours give way. */
function distinctNames(own: string[], theirs: string[]): string[] {
  const taken = new Set<string>();
  const kept = theirs.map((name) => {
    let distinct = name;
    for (let copy = 2; taken.has(distinct); copy++) distinct = `${name}_${copy}`;
    taken.add(distinct);
    return distinct;
  });
  const similar = new Set(kept.map(folded));
  const free = (name: string): string =>
    similar.has(folded(name)) ? free(OWN_PREFIX + name) : name;
  return [...own.map(free), ...kept];
}

/** The features as a matrix, in the widest type that any chosen row was read in. */
async function matrixBytes(
  path: string,
  source: Source,
  reading: Reading,
  indices: number[],
): Promise<Iterable<Uint8Array>> {
  let width = 0;
  const watched = async function* (): ReturnType<Reading["batches"]> {
    for await (const batch of reading.batches()) {
      checkVectors(path, batch.rows);
      width = batch.rows.width;
      yield batch;
    }
  };
  const chosen = await chosenElements(
    source,
    { ...reading, batches: watched },
    indices,
    (rows, row) => {
      const [from, to] = [rowEnd(rows, row - 1), rowEnd(rows, row)];
      return {
        values: (rows.values as Float64Array).slice(from, to),
        items: rows.kind === "sparse" && rows.items.slice(from, to),
      };
    },
  );
  const size = chosen.reduce((most, { values }) => Math.max(most, values.BYTES_PER_ELEMENT), 1);
  const Values = size === 1 ? Uint8Array : size === 4 ? Float32Array : Float64Array;
  return (function* () {
    yield npyHeader(size === 1 ? "u8" : size === 4 ? "f32" : "f64", [chosen.length, width]);
    for (const { values, items } of chosen) {
      const row = new Values(width);
      for (let p = 0; p < values.length; p++) row[items ? items[p] : p] = values[p];
      yield new Uint8Array(row.buffer);
    }
  })();
}
