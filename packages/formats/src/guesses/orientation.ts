// Whether the keys of a JSON object name columns or rows. `--orient` says so in pandas' words.
import { askedColumns, type ReadContext } from "../base/context.ts";
import { counted, figure, quoted, refusal } from "../base/messages.ts";
import { folded } from "../text/folded.ts";
import type { Fields } from "../text/json-keys.ts";
import { isEmbeddingName, wordsOf } from "./names.ts";

/** For `{"a": [...], "b": [...]}`, which may as well be a vector or a set under each name. */
export function listsAreColumns(
  name: string,
  lists: [string, unknown[]][],
  context: ReadContext,
): boolean {
  const { orient } = context.options;
  const [firstKey, { length }] = lists[0];
  const uneven = lists.find(([, list]) => list.length !== length);
  if (uneven && orient === "columns") {
    const [key, list] = uneven;
    const cause = `${quoted(key)} has ${counted(list.length, "value")}, but ${quoted(firstKey)} has`;
    throw refusal(name, `${cause} ${figure(length)}; --orient columns needs lists of one length`);
  }
  if (uneven) return false;
  if (orient) return orient === "columns";
  const keys = lists.map(([key]) => key);
  const types = new Set(lists.map(([, list]) => typeOf(list)));
  if (length === 0 || types.size > 1 || areAsked(keys, context)) return true;
  const areWords = types.has("string");
  if (!areWords && areFieldNames(keys)) return true;
  if (!areWords && length % TELLING_EMBEDDING_STEP === 0 && lists.length > FEW_COLUMNS)
    return false;
  // Lists of words are likelier to be sets, and only a few long lists to be a table.
  const areColumns = !areWords && lists.length <= FEW_COLUMNS && length > FEW_COLUMNS;
  doubt(name, areColumns, lists.length, length, context);
  return areColumns;
}

/** For `{"a": [...]}`, which is one column or else one record. */
export function listIsColumn(
  name: string,
  [key, { length }]: [string, unknown[]],
  context: ReadContext,
): boolean {
  if (context.options.orient) return context.options.orient === "columns";
  if (length > 1 && !isEmbeddingName(wordsOf(key))) doubt(name, false, 1, length, context);
  return false;
}

/** The lengths of most models' embeddings are multiples of this. */
const EMBEDDING_STEP = 64;
/** Many embeddings have 384, 768 or 1,536 numbers. Tables often have 512 rows, but seldom those. */
const TELLING_EMBEDDING_STEP = 384;
const FEW_COLUMNS = 3;

/** For `{"a": {"p": ..., "q": ...}, "b": {...}}`. `inner` are the keys of the inner objects. */
export function objectsAreColumns(
  name: string,
  objects: [string, Fields][],
  inner: string[],
  context: ReadContext,
): boolean {
  if (context.options.orient) return context.options.orient === "columns";
  const outer = objects.map(([key]) => key);
  // Every column has every row, but records may lack fields.
  if (objects.some(([, fields]) => Object.keys(fields).length < inner.length)) return false;
  // A column has one type, and a row often has several.
  const typesDown = new Set(objects.map(([, fields]) => typeOf(Object.values(fields))));
  const typesAcross = new Set(inner.map((key) => typeOf(objects.map(([, fields]) => fields[key]))));
  if (typesDown.size !== typesAcross.size) return typesDown.size > typesAcross.size;
  if (areAsked(outer, context) !== areAsked(inner, context)) return areAsked(outer, context);
  if (areFieldNames(outer) !== areFieldNames(inner)) return areFieldNames(outer);

  // A matrix between the same things is as pandas writes it. Otherwise the longer side is the rows.
  if (outer.join() === inner.join()) {
    if (!isSymmetric(objects)) doubt(name, true, outer.length, inner.length, context);
    return true;
  }
  const [isOuterIndex, isInnerIndex] = [outer, inner].map((keys) => keys.every(isWhole));
  const isLonger = inner.length >= outer.length;
  // Numbers on both sides are what pandas makes of an array, in its default layout.
  const areColumns = isLonger || (isOuterIndex && isInnerIndex);
  const [rows, columns] = areColumns ? [inner, outer] : [outer, inner];
  // Tables can be wide, so the longer side is surely the rows only if it is an index too.
  const isSure =
    rows.every(isWhole) && rows.length >= columns.length && !isLikeDimensions(rows, columns);
  if (!isSure && outer.length > 1) doubt(name, areColumns, outer.length, inner.length, context);
  return areColumns;
}

function isSymmetric(objects: [string, Fields][]): boolean {
  return objects.every(([key, fields]) =>
    objects.every(([otherKey, otherFields]) => fields[otherKey] === otherFields[key]),
  );
}

/** The keys taken for rows are as many as an embedding has numbers. */
function isLikeDimensions(rows: string[], columns: string[]): boolean {
  return (
    rows.length % EMBEDDING_STEP === 0 &&
    columns.length > FEW_COLUMNS &&
    columns.length % EMBEDDING_STEP !== 0
  );
}

function isWhole(key: string): boolean {
  return /^-?\d+$/.test(key);
}

/** That of the first value that is not null. */
function typeOf(values: unknown[]): string {
  return typeof (values.find((value) => value !== null) ?? 0);
}

function areAsked(keys: string[], context: ReadContext): boolean {
  const asked = new Set(
    askedColumns(context)
      .filter((name) => !isWhole(name))
      .map(folded),
  );
  return keys.some((key) => asked.has(folded(key)));
}

const FIELD_NAME = /^([xy]|lat|latitude|lon|lng|longitude|name|label|value|values|weight)$/;

/**
 * At least half of them are such as columns have. Any one of them could be a word of a vocabulary.
 */
function areFieldNames(keys: string[]): boolean {
  const known = keys.filter(
    (key) =>
      FIELD_NAME.test(folded(key)) ||
      folded(key) === "id" ||
      isEmbeddingName(wordsOf(key).slice(-1)),
  );
  return known.length >= keys.length / 2;
}

function doubt(
  name: string,
  areColumns: boolean,
  outer: number,
  inner: number,
  context: ReadContext,
): void {
  const [rows, columns] = areColumns ? [inner, outer] : [outer, inner];
  const [taken, other] = areColumns ? ["columns", "index"] : ["index", "columns"];
  context.warn(
    `${name}: it is read as ${counted(rows, "row")} of ${counted(columns, "value")}, but could ` +
      `be the reverse; --orient ${taken} confirms that, and --orient ${other} turns it round`,
  );
}
