import type { ReadContext } from "../base/context.ts";
import { counted, quoted, refusal } from "../base/messages.ts";
import type { InputFile } from "../io/file.ts";
import { looseName } from "../items/items.ts";
import { cellRefusal, requireNumber } from "../tables/cells.ts";
import { eachRow, type Table } from "../tables/table.ts";
import { textOf } from "../tables/values.ts";
import { folded } from "../text/folded.ts";
import { declaredFormat } from "./detect.ts";
import { openTable } from "./registry.ts";

export interface Weights {
  name: string;
  byItem: Map<string, number>;
}

/** A table of items and weights, or one JSON object that maps the first to the second. */
export async function readWeights(files: InputFile[], context: ReadContext): Promise<Weights> {
  const table = await openTable(files, context);
  const byItem = new Map<string, number>();
  const isMap =
    (await declaredFormat(files[0], context)) === "json" &&
    !table.names.some((name) => folded(name) === "weight") &&
    (await hasOneRow(table));
  const [item, weight] = isMap ? [0, 0] : weightColumns(table);
  await eachRow(table, (row) => {
    for (const column of isMap ? table.names.keys() : [weight]) {
      const name = (isMap ? table.names[column] : textOf(row.value(item))).trim().normalize();
      const value = requireNumber(table, row, column, "cost");
      if ((byItem.get(name) ?? value) !== value)
        throw cellRefusal(table, row, column, `${quoted(name)} has another weight above`);
      byItem.set(name, value);
    }
  });
  return { name: table.name, byItem };
}

async function hasOneRow(table: Table): Promise<boolean> {
  let rows = 0;
  await eachRow(table, () => ++rows < 2);
  return rows === 1;
}

function weightColumns({ name, names }: Table): [item: number, weight: number] {
  const weight = names.findIndex((column) => /^weights?$/.test(folded(column)));
  const item = names.findIndex((column) => /^items?$/.test(folded(column)));
  if (item >= 0 && weight >= 0) return [item, weight];
  if (names.length === 2) return weight === 0 || item === 1 ? [1, 0] : [0, 1];
  throw refusal(
    name,
    "expected two columns, or columns named item and weight, " +
      `but it has ${counted(names.length, "column")}`,
  );
}

/**
 * The weight of each item by its number. An item that has none weighs 1, as it would with no
 * weights at all.
 */
export function weightsByNumber(
  { name, byItem }: Weights,
  count: number,
  nameOf: (item: number) => string,
  notice: ReadContext["notice"],
): Float64Array {
  const weights = new Float64Array(count);
  const loose = new Map(Array.from(byItem, ([item, weight]) => [looseName(item), weight]));
  let unweighted = 0;
  let example = "";
  for (let item = 0; item < count; item++) {
    const weight = byItem.get(nameOf(item)) ?? loose.get(looseName(nameOf(item)));
    if (weight === undefined && unweighted++ === 0) example = quoted(nameOf(item));
    weights[item] = weight ?? 1;
  }
  if (unweighted === count && count > 0)
    throw refusal(name, `it names none of the input's items, such as ${example}`);
  if (unweighted > 0)
    notice(
      `${name}: no weight for ${counted(unweighted, "item")}, such as ${example}; each weighs 1`,
    );
  return weights;
}
