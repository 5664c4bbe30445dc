// Which columns of a table are the data, and which one names the rows.
import type { ReadContext } from "../base/context.ts";
import { counted, listed, refusal } from "../base/messages.ts";
import { type ColumnRule, columnRules } from "./column-rules.ts";
import { type Choice, type Column, type Evidence, isCounter } from "./evidence.ts";
import { matrixColumns } from "./matrices.ts";
import { isEmbeddingName } from "./names.ts";
import { doubtPairs } from "./pairs.ts";
import { doubtFlatMetric, doubtPlaceOrder, placeFeatures } from "./places.ts";
import { isWrittenTime } from "./times.ts";

export interface Roles extends Choice {
  /** The other columns, and why each is no feature. */
  unused: Map<Column, string>;
  /** One of those, which holds times that do not repeat. */
  timeKey?: Column;
}

type Rules = Map<Column, ColumnRule>;

/** `named` are the columns of `--columns`, if it was given. */
export function rolesOf(table: Evidence, named: Column[], context: ReadContext): Roles {
  const rules = columnRules(table);
  const choice: Choice = placeFeatures(table, named, context) ??
    (named.length > 0 ? { features: named } : matrixColumns(table, context)) ?? {
      features: defaultFeatures(table, rules, context),
    };
  const { features } = choice;
  const used = new Set(features);
  const others = table.columns.filter((column) => !used.has(column));
  const id = table.givenId ?? choice.id ?? defaultId(others, rules);
  doubtFlatMetric(table, features, named.length > 0, context);
  doubtPairs(table, { features, id, rules }, context);
  if (features[0].kind === "bits" && !context.metric && context.prefer !== "sets") {
    context.warn(
      `${table.name}: ${features[0].label} holds strings of bits, which are read as vectors of ` +
        "0 and 1; --metric jaccard compares them as fingerprints",
    );
  }
  const unused = others.filter((column) => column !== id);
  return {
    ...choice,
    id,
    unused: new Map(unused.map((one) => [one, natureOf(one, rules)])),
    timeKey: unused.find((column) => column.isKey && isWrittenTime(column)),
  };
}

/**
 * One column of vectors or of tags is the data, and the rest describes it. Else the numbers are.
 */
function defaultFeatures(table: Evidence, rules: Rules, context: ReadContext): Column[] {
  const ofKind = (kind: Column["kind"]): Column[] =>
    table.columns.filter((column) => column.kind === kind);
  const [tags, bits, allNumbers] = [ofKind("tags"), ofKind("bits"), ofKind("number")];
  const vectors = likeliestVectors(ofKind("vector"));
  const numbers = allNumbers.filter((column) => !rules.get(column)?.verdict.startsWith("leave"));
  const separated = table.columns.filter(({ separators }) => separators === "sure");
  const commas = table.columns.filter(({ separators }) => separators === "commas");
  const orders = {
    sets: [bits, tags, separated, commas, vectors, numbers],
    vectors: [vectors, numbers, bits, tags],
    any: [vectors, tags, numbers, bits, separated],
  };
  const found = orders[context.prefer ?? "any"].find((columns) => columns.length > 0);
  if (!found) return lastResort(table, allNumbers, rules, context);
  if (found === numbers) doubtNumbers(table, numbers, rules, context);
  else if (found.length === 1) doubtList(table, found[0], numbers, context);
  else {
    const cause = `several columns could be the data (${namesOf(found)})`;
    throw refusal(table.name, `${cause}; choose with --columns`);
  }
  return found;
}

/** A column called `embedding` wins over a box, a colour or a list of tokens. */
function likeliestVectors(vectors: Column[]): Column[] {
  const embeddings = vectors.filter(({ words }) => isEmbeddingName(words));
  return embeddings.length > 0 ? embeddings : vectors;
}

/** Columns that a rule would leave out are better than none, unless they are surely no data. */
function lastResort(
  table: Evidence,
  numbers: Column[],
  rules: Rules,
  context: ReadContext,
): Column[] {
  const doubted = numbers.filter((column) => rules.get(column)?.verdict === "leave out and warn");
  const unnamed = numbers.filter((column) => rules.get(column)?.idSign !== "name");
  const hasOnlyNumbers = numbers.length === table.columns.length;
  const features = doubted.length > 0 || !hasOnlyNumbers ? doubted : unnamed;
  for (const column of features) {
    const say = hasOnlyNumbers ? context.notice : context.warn;
    say(
      `${table.name}: ${column.label} is a feature for lack of others, but seems to be ` +
        `${rules.get(column)?.role}; --columns names the features`,
    );
  }
  if (features.length > 0) return features;
  const kinds = table.columns.map((column) => `${column.shortName} is ${natureOf(column, rules)}`);
  const hint = table.columns.some(({ kind }) => kind === "point")
    ? "--metric haversine reads points as places"
    : "--columns names the columns to use, --format baskets reads each cell as an item, and " +
      "--long or --format edges reads a line for each pair";
  throw refusal(table.name, `no column holds numbers, vectors or tags: ${listed(kinds)} (${hint})`);
}

function doubtNumbers(
  table: Evidence,
  numbers: Column[],
  rules: Rules,
  context: ReadContext,
): void {
  const { name, columns } = table;
  doubtPlaceOrder(table, numbers, context);
  for (const [{ label, flagValue }, { role, verdict }] of rules) {
    const exclude = `--exclude-columns ${flagValue}`;
    if (verdict === "keep and warn") {
      context.warn(
        `${name}: ${label} is a feature, but seems to be ${role}; ` +
          `${exclude} leaves it out, and --columns keeps it`,
      );
    } else if (verdict === "leave out and warn") {
      context.warn(
        `${name}: ${label} is left out, since it seems to be ${role}; ` +
          `${exclude} confirms that, and --columns keeps it`,
      );
    }
  }
  for (const { label, flagValue } of numbers.filter(isCounter)) {
    const hint = `if so, pass --id-column ${flagValue}`;
    context.notice(`${name}: ${label} is a feature, but looks like ids; ${hint}`);
  }
  // An embedding in base64 or in some other form that cannot be read is surely what was meant.
  const unread = columns.find(
    ({ kind, words }) => kind !== "number" && isEmbeddingName(words.slice(-1)),
  );
  if (unread) {
    context.warn(
      `${name}: ${unread.label} holds no lists of numbers, so the features are ` +
        `${namesOf(numbers)}; --columns settles it`,
    );
  }
  const tags = columns.find(({ separators }) => separators === "sure");
  if (tags && numbers.length === 1 && !context.prefer) {
    context.warn(
      `${name}: the only feature is ${numbers[0].label}, but ${tags.label} may hold sets; ` +
        "--columns settles it",
    );
  }
}

/** A list is taken over the columns of numbers. That is in doubt where those hold more. */
function doubtList(table: Evidence, list: Column, numbers: Column[], context: ReadContext): void {
  const isOutweighed =
    list.kind === "vector"
      ? !isEmbeddingName(list.words) && numbers.length > list.width
      : numbers.length > 1;
  if (!isOutweighed || context.prefer === "sets") return;
  context.warn(
    `${table.name}: ${list.label} is taken for the data, and not the ` +
      `${counted(numbers.length, "column")} of numbers (${namesOf(numbers)}); --columns settles it`,
  );
}

function defaultId(unused: Column[], rules: Rules): Column | undefined {
  const sign = (column: Column): ColumnRule["idSign"] => rules.get(column)?.idSign;
  const keys = unused.filter(({ isKey, isPartition }) => isKey && !isPartition);
  return (
    // Batch services put an id of their own before the one that the user gave.
    keys.find(({ name }) => name === "custom_id") ??
    keys.find((column) => sign(column) === "name") ??
    keys.find((column) => sign(column) === "digits") ??
    // A time says when a row arose, not which row it is, and may well repeat further down.
    keys.find((column) => column.kind === "text" && isShort(column) && !isWrittenTime(column)) ??
    keys.find((column) => sign(column) && isShort(column)) ??
    unused.find((column) => sign(column) === "name")
  );
}

const LONGEST_UNNAMED_ID = 256;

/** Longer text is prose, and no name for a row. */
function isShort({ cells }: Column): boolean {
  return cells.every((cell) => typeof cell !== "string" || cell.length <= LONGEST_UNNAMED_ID);
}

const NATURES = {
  number: "a number",
  vector: "a vector",
  bits: "a string of bits",
  point: "a point",
  tags: "a list",
  text: "text",
  empty: "empty",
};

function natureOf(column: Column, rules: Rules): string {
  if (isWrittenTime(column)) return "a time";
  return (column.kind === "number" ? rules.get(column)?.role : undefined) ?? NATURES[column.kind];
}

function namesOf(columns: Column[]): string {
  return listed(columns.map(({ shortName }) => shortName));
}
