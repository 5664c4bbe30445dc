import { UsageError } from "@greedi/core";
import { askedColumns, type ReadContext, readsMatrix } from "../base/context.ts";
import { counted, listed, refusal } from "../base/messages.ts";
import type { Column, Evidence } from "../guesses/evidence.ts";
import { type Roles, rolesOf } from "../guesses/features.ts";
import { parseBits } from "../text/lists.ts";
import { parsePoint } from "../text/points.ts";
import { embeddingPaths, withPaths } from "./derived.ts";
import { requireColumn, requireColumns } from "./names.ts";
import { evidenceOf } from "./profile.ts";
import { eachRow, type Table } from "./table.ts";
import { listOf, textOf } from "./values.ts";

export interface Feature {
  column: number;
  /** For a column with several numbers in each cell: how many, and how to get them. */
  vector?: { width: number; of(cell: unknown): ArrayLike<unknown> | undefined };
}

/** The part that each column of a table plays. */
export interface Layout {
  /** The table, with a column for each path into its cells that is in use. */
  table: Table;
  kind: "vectors" | "sets";
  features: Feature[];
  id?: number;
  timeKey?: number;
  requested: number[];
  /** Left out for having no value in the first rows, with the place of the first gap. */
  empty: Map<number, string>;
}

export async function layoutOf(stored: Table, context: ReadContext): Promise<Layout> {
  await requireRows(stored);
  let table = withPaths(stored, askedColumns(context));
  let { evidence, named, requested } = await examine(table, context);
  const nested = named.length > 0 ? [] : evidence.columns.flatMap(embeddingPaths);
  if (nested.length > 0) {
    table = withPaths(table, nested);
    ({ evidence, named, requested } = await examine(table, context));
  }
  const roles = rolesOf(evidence, named, context);
  if (readsMatrix(context) && named.length === 0) roles.features = await inRowOrder(table, roles);
  const { features, id, unused } = roles;

  const isText = ({ kind }: Column): boolean => kind === "tags" || kind === "text";
  const allowsSets = context.prefer !== "vectors" || features[0].kind === "tags";
  const isSets =
    context.prefer === "sets" ? features.some(isText) : allowsSets && features.every(isText);
  const kind = isSets ? "sets" : "vectors";
  context.notice(summary(table, kind, roles, named.length > 0));
  const isScalars = named.length === 0 && features[0].kind === "number";
  const empty = isScalars ? [...unused.keys()].filter(({ kind }) => kind === "empty") : [];
  return {
    table,
    kind,
    features: features.map((column) => ({
      column: column.position,
      vector: vectorOf(column, roles.isLongitudeFirst),
    })),
    id: id?.position,
    timeKey: roles.timeKey?.position,
    requested,
    empty: new Map(empty.map(({ position, firstGap }) => [position, firstGap as string])),
  };
}

/** Finds the columns that the options name, and samples those that could be features. */
async function examine(
  table: Table,
  context: ReadContext,
): Promise<{ evidence: Evidence; named: Column[]; requested: number[] }> {
  const { columns = [], excludeColumns = [], idColumn } = context.options;
  const requested = context.columns.map(({ name }) =>
    requireColumn(table, name, "a constraint or partition"),
  );
  const givenId =
    idColumn === undefined ? undefined : requireColumn(table, idColumn, "--id-column");
  const excluded = new Set(requireColumns(table, excludeColumns, "--exclude-columns"));
  const free = [...table.names.keys()].filter(
    (column) => !excluded.has(column) && !requested.includes(column) && column !== givenId,
  );
  const evidence = await evidenceOf(table, free, givenId, context);
  const byPosition = new Map(evidence.columns.map((column) => [column.position, column]));
  const named = requireColumns(table, columns, "--columns").flatMap(
    (position) => byPosition.get(position) ?? [],
  );
  if (free.length === 0 || (columns.length > 0 && named.length === 0)) {
    throw new UsageError(
      `${table.name}: no column is left for the features, beside those excluded or in other use`,
    );
  }
  return { evidence, named, requested };
}

export async function requireRows(table: Table): Promise<void> {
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

function vectorOf({ kind, width }: Column, isLongitudeFirst = false): Feature["vector"] {
  if (isLongitudeFirst) return { width: 2, of: latitudeFirst };
  if (kind === "point") return { width, of: parsePoint };
  if (kind === "bits") return { width, of: (cell) => parseBits(textOf(cell).trim()) };
  return kind === "vector" || kind === "tags" ? { width, of: listOf } : undefined;
}

/** A third number is the height. */
function latitudeFirst(cell: unknown): ArrayLike<unknown> | undefined {
  const list = parsePoint(cell) ?? listOf(cell);
  return list?.length === 2 || list?.length === 3 ? [list[1], list[0]] : list;
}

/** Where a matrix has a column for each row's label, column i must be that of row i. */
async function inRowOrder(table: Table, { features, id }: Roles): Promise<Column[]> {
  const byName = new Map(features.map((column) => [column.name, column]));
  const columnOf = (label: unknown): Column | undefined => byName.get(textOf(label).trim());
  if (!id?.cells.every(columnOf)) return features;
  if (id.cells.every((label, row) => columnOf(label) === features[row])) return features;
  const ordered: (Column | undefined)[] = [];
  await eachRow(table, (row) => ordered.push(columnOf(row.value(id.position))), [id.position]);
  const found = [...new Set(ordered)].filter((column) => column !== undefined);
  return found.length === ordered.length && found.length === features.length ? found : features;
}

function summary(
  table: Table,
  kind: Layout["kind"],
  { features, id, unused }: Roles,
  wereNamed: boolean,
): string {
  const nameOf = ({ name, shortName }: Column): string => (name ? "" : "column ") + shortName;
  const names = features.map((column) =>
    kind === "vectors" && vectorOf(column)
      ? `${column.shortName} (${counted(column.width, "number")})`
      : column.shortName,
  );
  const parts = [
    `${kind === "sets" ? "items" : "features"}: ${table.named ? "" : "columns "}${listed(names)}`,
  ];
  if (id) parts.push(`ids: ${nameOf(id)}`);
  const left = [...unused].map(([column, why]) => nameOf(column) + (wereNamed ? "" : ` (${why})`));
  if (left.length > 0) parts.push(`left out: ${listed(left)}`);
  if (!wereNamed && (left.length > 0 || id)) parts.push("--columns overrides");
  return `${table.name}: read as ${table.description}; ${parts.join("; ")}`;
}
