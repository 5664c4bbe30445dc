import { UsageError } from "@greedi/core";
import type { JobOptions } from "../options.ts";
import type { Columns } from "./columns.ts";
import type { AttributePass } from "./lower-quotas.ts";

const VALUES_SHOWN = 5;

/** The indices of the elements that have the value in the column. */
export async function indicesWhere(
  { column, value }: NonNullable<JobOptions["initialWhere"]>,
  columns: Columns,
  pass: AttributePass,
): Promise<number[]> {
  const attribute = columns.attributeOf(column, "label");
  const code = columns.codeOf(value.trim());
  const indices: number[] = [];
  for await (const { index, attributes } of pass) {
    for (const [row, own] of attributes[attribute].entries())
      if (own === code) indices.push(index[row]);
  }
  if (indices.length > 0) return indices;
  const codes = [...columns.groupSizes(attribute).keys()];
  const shown = codes.slice(0, VALUES_SHOWN).map((each) => `"${columns.labelOf(each)}"`);
  const others = shown.join(", ") + (codes.length > VALUES_SHOWN ? " and more" : "");
  throw new UsageError(
    `--initial-where: no element has "${value}" in column "${column}", which holds ${others}`,
  );
}
