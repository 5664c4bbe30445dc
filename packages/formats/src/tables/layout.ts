import { UsageError } from "@greedi/core";
import type { ReadContext } from "../base/context.ts";
import { counted, listed, refusal } from "../base/messages.ts";
import {
  columnLabel,
  flagValue,
  placeColumns,
  requireColumn,
  requireColumns,
  shortName,
} from "./names.ts";
import { type Profile, profilesOf } from "./profile.ts";
import { eachRow, type Table } from "./table.ts";

/** The part that each column of a table plays. */
export interface Layout {
  kind: "vectors" | "sets";
  /** `width` is there for a column of vectors. */
  features: { column: number; width?: number }[];
  id?: number;
  requested: number[];
  /** Left out for having no value in the first rows, with the place of the first gap. */
  empty: Map<number, string>;
}

type Profiles = Map<number, Profile>;

export async function layoutOf(table: Table, context: ReadContext): Promise<Layout> {
  const { columns = [], excludeColumns = [], idColumn } = context.options;
  await requireRows(table);
  const requested = context.columns.map(({ name }) =>
    requireColumn(table, name, "a constraint or partition"),
  );
  const givenId =
    idColumn === undefined ? undefined : requireColumn(table, idColumn, "--id-column");
  const excluded = new Set(requireColumns(table, excludeColumns, "--exclude-columns"));
  const isFree = (column: number): boolean =>
    !excluded.has(column) && !requested.includes(column) && column !== givenId;
  const free = [...table.names.keys()].filter(isFree);
  const profiles = await profilesOf(table, free, context.prefer === "sets");
  const named = requireColumns(table, columns, "--columns").filter(isFree);
  if (free.length === 0 || (columns.length > 0 && named.length === 0)) {
    throw new UsageError(
      `${table.name}: no column is left for the features, beside those excluded or in other use`,
    );
  }
  const places =
    context.metric === "haversine"
      ? placeColumns(table, columns.length > 0 ? named : free)
      : undefined;
  const chosen = places ?? (columns.length > 0 ? named : defaultFeatures(table, profiles, context));
  if (context.metric === "haversine" && table.names[chosen[0]] === "geometry.coordinates") {
    throw refusal(
      table.name,
      "GeoJSON puts the longitude first; give haversine columns named latitude and longitude",
    );
  }
  const isText = (column: number): boolean =>
    ["tags", "text"].includes(profiles.get(column)?.kind ?? "");
  const allowsSets = context.prefer !== "vectors" || having(profiles, isTags).includes(chosen[0]);
  const isSets =
    context.prefer === "sets" ? chosen.some(isText) : allowsSets && chosen.every(isText);
  const used = new Set(chosen);
  const unused: Profiles = new Map([...profiles].filter(([column]) => !used.has(column)));
  const id = givenId ?? defaultId(unused);
  if (id !== undefined) unused.delete(id);
  const isScalars = columns.length === 0 && profiles.get(chosen[0])?.kind === "number";
  const empty = isScalars ? [...unused].filter(([, { kind }]) => kind === "empty") : [];
  const layout: Layout = {
    kind: isSets ? "sets" : "vectors",
    features: chosen.map((column) => {
      const { kind, width } = profiles.get(column) as Profile;
      return { column, width: kind === "vector" || kind === "tags" ? width : undefined };
    }),
    id,
    requested,
    empty: new Map(empty.map(([column, { firstGap }]) => [column, firstGap as string])),
  };
  context.notice(summary(table, layout, unused, columns.length > 0));
  for (const column of columns.length > 0
    ? []
    : chosen.filter((column) => profiles.get(column)?.idSign)) {
    const flag = `--id-column ${flagValue(table, column)}`;
    context.notice(
      `${table.name}: ${columnLabel(table, column)} is a feature, but looks like ids; if so, pass ${flag}`,
    );
  }
  return layout;
}

async function requireRows(table: Table): Promise<void> {
  let found = false;
  await eachRow(table, () => {
    found = true;
    return false;
  }, []);
  if (found && table.names.length > 0) return;
  const hasHeader = table.named && table.names.length > 0;
  throw refusal(
    table.name,
    hasHeader ? "it has column names but no rows of data" : "it is empty: it holds no rows of data",
  );
}

function having(profiles: Profiles, test: (profile: Profile) => unknown): number[] {
  return [...profiles].filter(([, profile]) => test(profile)).map(([column]) => column);
}

function isTags({ kind }: Profile): boolean {
  return kind === "tags";
}

/** One column of vectors or of tags is the data, and the rest describes it. Without one, the numbers are the data. */
function defaultFeatures(table: Table, profiles: Profiles, { prefer }: ReadContext): number[] {
  const vectors = having(profiles, ({ kind }) => kind === "vector");
  const tags = having(profiles, isTags);
  const separated = having(profiles, ({ separators }) => separators === "sure");
  const commas = having(profiles, ({ separators }) => separators === "commas");
  const numbers = numberFeatures(table, profiles);
  const orders = {
    sets: [tags, separated, commas, vectors, numbers],
    vectors: [vectors, numbers, tags],
    any: [vectors, tags, numbers, separated],
  };
  const found = orders[prefer ?? "any"].find((columns) => columns.length > 0);
  if (found && (found === numbers || found.length === 1)) return found;
  const names = (columns: number[]): string =>
    listed(columns.map((column) => shortName(table, column)));
  if (found)
    throw refusal(
      table.name,
      `several columns could be the data (${names(found)}); choose with --columns`,
    );
  const kinds = listed(
    [...profiles].map(([column, profile]) => `${shortName(table, column)} is ${nature(profile)}`),
  );
  const hint =
    "--columns names the columns to use, and --format baskets reads each cell as an item";
  throw refusal(table.name, `no column holds numbers, vectors or tags: ${kinds} (${hint})`);
}

function numberFeatures(table: Table, profiles: Profiles): number[] {
  // Points on a line or a grid count up too.
  const isCoordinate = (column: number): boolean => /^[xyz]\d*$/i.test(table.names[column]);
  const numbers = having(profiles, ({ kind }) => kind === "number");
  const sign = (column: number): Profile["idSign"] => profiles.get(column)?.idSign;
  const measured = numbers.filter(
    (column) => !sign(column) || (sign(column) === "counter" && isCoordinate(column)),
  );
  return measured.length > 0 || profiles.size > numbers.length
    ? measured
    : numbers.filter((c) => sign(c) !== "name");
}

function defaultId(unused: Profiles): number | undefined {
  return [
    ...having(unused, ({ idSign, isKey }) => idSign === "name" && isKey),
    ...having(unused, ({ idSign, isKey }) => idSign === "digits" && isKey),
    ...having(unused, ({ kind, isKey }) => kind === "text" && isKey),
    ...having(unused, ({ idSign, isKey }) => idSign && isKey),
    ...having(unused, ({ idSign }) => idSign === "name"),
  ].at(0);
}

function nature({ kind, idSign }: Profile): string {
  if (kind === "number") return idSign ? "id-like" : "a number";
  return kind === "vector" ? "a vector" : kind === "tags" ? "a list" : kind;
}

function summary(
  table: Table,
  { kind, features, id }: Layout,
  unused: Profiles,
  wereNamed: boolean,
): string {
  const name = (column: number): string =>
    `${table.named && table.names[column] ? "" : "column "}${shortName(table, column)}`;
  const names = features.map(({ column, width }) =>
    width && kind === "vectors"
      ? `${shortName(table, column)} (${counted(width, "number")})`
      : shortName(table, column),
  );
  const parts = [
    `${kind === "sets" ? "items" : "features"}: ${table.named ? "" : "columns "}${listed(names)}`,
  ];
  if (id !== undefined) parts.push(`ids: ${name(id)}`);
  const left = [...unused].map(
    ([column, profile]) => name(column) + (wereNamed ? "" : ` (${nature(profile)})`),
  );
  if (left.length > 0) parts.push(`left out: ${listed(left)}`);
  const isGuess = !wereNamed && (left.length > 0 || id !== undefined);
  return `${table.name}: read as ${table.description}; ${parts.join("; ")}${isGuess ? "; --columns overrides" : ""}`;
}
