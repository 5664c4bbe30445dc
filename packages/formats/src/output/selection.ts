import type { ReadRequest } from "@greedi/core";
import { listed, printable } from "../base/messages.ts";
import type { Reading } from "../input/reading.ts";
import type { Source } from "../input/source.ts";
import { type ColumnType, FLOAT64, INT64, TEXT } from "../tables/column-type.ts";
import type { Table } from "../tables/table.ts";
import { folded } from "../text/folded.ts";
import { checkOutputPath, writeAtomically } from "./atomic.ts";
import { cellText } from "./cell-text.ts";
import { chosenRecords } from "./chosen.ts";
import { outputFormat, WRITERS } from "./formats.ts";
import { checkPlaces, geojsonText } from "./geojson.ts";
import { checkVectors, npyBytes } from "./npy.ts";
import { type Column, OWN_PREFIX, type Records, sideBySide } from "./records.ts";

export interface WrittenPick {
  index: number;
  gain: number;
  id?: string;
  clusterSize?: number;
  clusterWeight?: number;
}

const ROWS_PER_BLOCK = 256;

/** For use before the job runs. */
export async function checkSelectionPath(
  path: string,
  source: Source,
  inputs: string[] = source.paths,
  metric?: ReadRequest["metric"],
): Promise<void> {
  const format = outputFormat(path, ["geojson", "npy"]);
  await checkOutputPath(path, inputs);
  if (format === "npy") await checkVectors(path, source);
  if (format !== "geojson" || metric === "haversine") return;
  const { columns } = await chosenRecords(await source.reopen(), [], { typing: "text" });
  checkPlaces(path, columns, metric);
}

/** Writes the chosen rows in pick order, in the format that the path's extension names. */
export async function writeSelection(
  path: string,
  source: Source,
  picks: WrittenPick[],
  notice: (message: string) => void = () => {},
): Promise<void> {
  const format = outputFormat(path, ["geojson", "npy"]);
  await checkOutputPath(path, source.paths);
  const indices = picks.map(({ index }) => index);
  const reading = await source.reopen();
  if (format === "npy") {
    await writeAtomically(path, npyBytes(path, reading, indices));
    const lost = printable(listed(otherColumns(reading)));
    if (lost) notice(`${path} holds the features alone, without ${lost}; .parquet keeps it all`);
    return;
  }
  const isDelimited = format === "csv" || format === "tsv";
  const typing = isDelimited ? "text" : format === "parquet" ? "schema" : "values";
  const theirs = await chosenRecords(reading, indices, { typing, spread: isDelimited });
  const ours = pickRecords(picks, !reading.reader.table && !holdsIds(theirs, picks));
  const { rows } = sideBySide(ours, theirs);
  const columns = withDistinctNames(ours.columns, theirs.columns);
  if (format === "geojson") {
    checkPlaces(path, columns, reading.metric);
    return writeAtomically(path, geojsonText({ columns, rows }, reading, indices));
  }
  const metadata = reading.reader.table?.metadata;
  await writeAtomically(path, WRITERS[format]({ columns, blocks: blocksOf(rows), metadata }));
}

/** The columns of the input and of its attributes that are not features. */
function otherColumns({ reader, attributes }: Reading): string[] {
  const namesIn = (table?: Table): string[] => (table?.named ? table.names : []);
  const features = new Set(reader.featureColumns ?? namesIn(reader.table));
  return [...namesIn(reader.table).filter((name) => !features.has(name)), ...namesIn(attributes)];
}

function holdsIds({ columns, rows }: Records, picks: WrittenPick[]): boolean {
  return columns.some((_, column) =>
    picks.every(({ id }, row) => cellText(rows[row][column]).trim() === id),
  );
}

/** What the job found out about each pick. */
function pickRecords(picks: WrittenPick[], withIds: boolean): Records {
  const all: [name: string, type: ColumnType, values: unknown[]][] = [
    ["rank", INT64, picks.map((_, row) => row + 1)],
    ["index", INT64, picks.map(({ index }) => index)],
    ["gain", FLOAT64, picks.map(({ gain }) => gain)],
  ];
  const optional: typeof all = [
    ["cluster_size", INT64, picks.map(({ clusterSize }) => clusterSize)],
    ["cluster_weight", FLOAT64, picks.map(({ clusterWeight }) => clusterWeight)],
    ["id", TEXT, withIds ? picks.map(({ id }) => id) : []],
  ];
  all.push(...optional.filter(([, , values]) => values[0] !== undefined));
  return {
    columns: all.map(([name, type]) => ({ name, type })),
    rows: picks.map((_, row) => all.map(([, , values]) => values[row])),
  };
}

function* blocksOf(rows: unknown[][]): Generator<unknown[][]> {
  for (let start = 0; start < rows.length; start += ROWS_PER_BLOCK)
    yield rows.slice(start, start + ROWS_PER_BLOCK);
}

/** The user's columns keep their names, and ours give way. */
function withDistinctNames(ours: Column[], theirs: Column[]): Column[] {
  const taken = new Set<string>();
  const kept = theirs.map((column) => {
    let name = column.name;
    for (let copy = 2; taken.has(name); copy++) name = `${column.name}_${copy}`;
    taken.add(name);
    return { ...column, name };
  });
  const similar = new Set([...taken].map(folded));
  const free = (name: string): string =>
    similar.has(folded(name)) ? free(OWN_PREFIX + name) : name;
  return [...ours.map((column) => ({ ...column, name: free(column.name) })), ...kept];
}
