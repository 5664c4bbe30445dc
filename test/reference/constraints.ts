import type { JobOptions } from "@greedi/mapreduce";
import { type Data, sum } from "./terms.ts";

/** Whether the picks are distinct elements, none of them initial, that keep every constraint. */
export function isFeasible(
  { rows, columns = {} }: Data,
  options: JobOptions,
  picks: number[],
): boolean {
  const { k = rows.length, quotas = [], budgets = [], initial = [], independent } = options;
  const keepsQuotas = quotas.every(({ column, value, limit }) => {
    const groups = picks.map((pick) => columns[column][pick]);
    // A group's own quota stands in for the one that all the column's groups share.
    const hasOwn = (group: string | number): boolean =>
      quotas.some((q) => q.column === column && q.value === group);
    const limited = value === undefined ? groups.filter((group) => !hasOwn(group)) : [value];
    return limited.every((group) => groups.filter((other) => other === group).length <= limit);
  });
  return (
    picks.length <= k &&
    picks.every(
      (pick, place) => pick in rows && picks.indexOf(pick) === place && !initial.includes(pick),
    ) &&
    keepsQuotas &&
    budgets.every(
      ({ column, limit }) =>
        sum(picks.map((pick) => Number(columns[column][pick]))) <= limit * (1 + 1e-12),
    ) &&
    (independent?.(picks) ?? true)
  );
}
