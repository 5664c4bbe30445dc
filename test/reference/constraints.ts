import type { JobOptions } from "@greedi/mapreduce";
import { distancesAmong } from "./objectives.ts";
import { type Data, sum } from "./terms.ts";

/** Whether the picks are distinct elements, none of them initial, that keep every upper limit. */
export function isFeasible(data: Data, options: JobOptions, picks: number[]): boolean {
  const { rows, columns = {} } = data;
  const {
    k = rows.length,
    quotas = [],
    budgets = [],
    initial = [],
    independent,
    spacing,
  } = options;
  const distances = spacing === undefined ? undefined : distancesAmong(data, options);
  const isSpaced =
    !distances || picks.every((a) => picks.every((b) => a === b || distances[a][b] >= spacing));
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
    isSpaced &&
    budgets.every(
      ({ column, limit }) =>
        sum(picks.map((pick) => Number(columns[column][pick]))) <= limit * (1 + 1e-12),
    ) &&
    (independent?.(picks) ?? true)
  );
}

export function meetsLowerQuotas(
  { columns }: Data,
  { atLeast = [] }: JobOptions,
  picks: number[],
): boolean {
  return atLeast.every(({ column, value, limit }) =>
    (value === undefined ? columns[column] : [value]).every(
      (group) => picks.filter((pick) => columns[column][pick] === group).length >= limit,
    ),
  );
}
