// Tables that are matrices of distances or similarities.
import { type ReadContext, readsMatrix } from "../base/context.ts";
import { ownColumns } from "./column-rules.ts";
import { type Choice, type Column, type Evidence, isCounter } from "./evidence.ts";
import { isIdName, isIndexName, numberedStem } from "./names.ts";

/**
 * In a matrix every column of numbers is data, even one called Madrid or one that counts 0, 1, 2.
 * Only the labels at its left are not. Undefined if the table is no matrix.
 */
export function matrixColumns(table: Evidence, context: ReadContext): Choice | undefined {
  const own = ownColumns(table.names);
  const columns = table.columns.filter(
    ({ position, isPartition }) => !own.includes(position) && !isPartition,
  );
  const [first] = columns;
  const isLabelled = first?.kind === "text" && namesColumns(first, table);
  if (!isLabelled && !readsMatrix(context)) return undefined;
  const start = columns.findIndex((column) => column.kind === "number" && !hasLabelName(column));
  if (start < 0 || columns.some(({ kind }) => kind === "vector")) return undefined;

  const numbers = columns.slice(start).filter(({ kind }) => kind === "number");
  const labels = columns.slice(0, start);
  const hasLabels = table.givenId || labels.some(({ name }) => !name || !isIndexName(name));
  if (!hasLabels && holdsLabels(numbers, table, context)) labels.push(...numbers.splice(0, 1));
  const id = labels.findLast((column) => namesColumns(column, table));
  return { features: numbers, id: id ?? labels.findLast(({ isKey }) => isKey) };
}

function hasLabelName({ name }: Column): boolean {
  return name !== undefined && (isIndexName(name) || isIdName(name));
}

/** Each of its cells is the name of another column. */
function namesColumns({ cells, name }: Column, { names }: Evidence): boolean {
  const others = new Set(names.filter((other) => other !== name));
  return cells.length > 1 && cells.every((cell) => others.has(String(cell).trim()));
}

/** Whether the first column of numbers labels the rows. */
function holdsLabels([first, ...rest]: Column[], table: Evidence, context: ReadContext): boolean {
  if (table.isArray || !first.isKey || rest.length < 2) return false;
  if (namesColumns(first, table)) return true;
  // A name such as "site" beside c1, c2 and so on.
  const stems = new Set(rest.map(({ name }) => numberedStem(name ?? "")));
  if (stems.size === 1 && !stems.has(undefined)) return !stems.has(numberedStem(first.name ?? ""));
  // The distances from the first of some points on a line count up too, but the diagonal is 0.
  if (!isCounter(first) || (first.numbers[0] === 0 && rest[0].numbers[1] === 0)) return false;
  context.warn(
    `${table.name}: ${first.label} counts the rows, so it is taken for their labels; ` +
      `--id-column ${first.flagValue} confirms that, and --columns keeps it in the matrix`,
  );
  return true;
}
