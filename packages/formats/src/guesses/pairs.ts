// Tables that have a line for each pair, and not for each element.
import { type ReadContext, readsMatrix } from "../base/context.ts";
import { quoted } from "../base/messages.ts";
import type { ColumnRule } from "./column-rules.ts";
import { endsOf } from "./edges.ts";
import {
  type Choice,
  type Column,
  distinctCells,
  type Evidence,
  lacksFractions,
} from "./evidence.ts";
import { isDistanceName, isPartyName, isSimilarityName, wordsOf } from "./names.ts";

/** Of the lines of a long table, at least this share is pairs that come only once. */
const DISTINCT_PAIRS = 0.8;
/** The two ends and a weight. */
const FEW_FEATURES = 3;
/** The two things, and perhaps a quantity and a price. */
const FEW_COLUMNS = 4;

export function doubtPairs(
  table: Evidence,
  { features, id, rules }: Choice & { rules: Map<Column, ColumnRule> },
  context: ReadContext,
): void {
  const doubt = (evidence: string, hint = ""): void =>
    context.warn(
      `${table.name}: ${evidence}, yet each line is read as an element; for a table with a line ` +
        `for each pair, pass --long ELEMENT,ITEM[,VALUE]${hint}`,
    );
  const [feature] = features;
  const isOneCell =
    features.length === 1 &&
    (feature.kind === "number" || (feature.kind === "text" && !feature.cells.some(hasSeparator)));
  if (isOneCell && id && repeats(id) && (table.givenId || context.prefer === "sets")) {
    doubt(`the ids in ${id.label} repeat`);
    return;
  }
  if (context.options.columns || features.some(({ kind }) => kind !== "number")) return;

  const hint = ", for a graph --format edges, and otherwise --columns";
  const ends = endsOf(table.columns.map(({ name }) => name ?? ""))?.map((at) => table.columns[at]);
  if (ends?.every(lacksFractions) && features.length <= FEW_FEATURES) {
    doubt(`${ends[0].shortName} and ${ends[1].shortName} seem to be the ends of edges`, hint);
    return;
  }
  if (id?.isKey && rules.get(id)?.idSign !== "hint") return;
  const parties = table.columns.filter(
    (column) => isPartyName(column.words) && lacksFractions(column),
  );
  if (parties.length > 1 && parties.some(repeats) && table.columns.length <= FEW_COLUMNS) {
    doubt(`${parties[0].shortName} and ${parties[1].shortName} seem to name pairs`, hint);
    return;
  }
  // One number beside two columns of names, neither of which tells the lines apart alone.
  if (!isOneCell) return;
  const names = table.columns.filter(
    (column) => (column.kind === "text" || rules.get(column)?.idSign === "name") && repeats(column),
  );
  if (lacksFractions(feature) && repeats(feature) && table.columns.length <= 3) names.push(feature);
  const [first, ...others] = names;
  const second = others.find((other) => distinctPairs(first, other) >= DISTINCT_PAIRS * table.rows);
  if (second) doubt(`both ${first.shortName} and ${second.shortName} repeat`, hint);
}

function hasSeparator(cell: unknown): boolean {
  return /[|;,]|^\d+ \d/.test(String(cell));
}

function repeats(column: Column): boolean {
  return distinctCells(column) < column.cells.length;
}

function distinctPairs(first: Column, second: Column): number {
  return new Set(first.cells.map((cell, row) => `${cell}\n${second.cells[row]}`)).size;
}

/** The name of a long table's values may show that the job takes them the wrong way round. */
export function doubtPairValues(tableName: string, valueName: string, context: ReadContext): void {
  if (context.metric && !readsMatrix(context)) return;
  const words = wordsOf(valueName);
  const isSimilarity = isSimilarityName(words);
  const meant = isSimilarity ? "precomputed" : "distances";
  if (!(isSimilarity || isDistanceName(words)) || context.metric === meant) return;
  const kind = isSimilarity ? "similarities" : "distances";
  context.warn(
    `${tableName}: column ${quoted(valueName)} seems to hold ${kind}, but is not read so; ` +
      `pass --metric ${meant}`,
  );
}
