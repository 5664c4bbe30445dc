// Lower quotas that no selection can meet are refused before the job starts.
import {
  Balance,
  type Elements,
  type Limits,
  type LowerQuota,
  mostPicks,
  sum,
  UsageError,
} from "@greedi/core";
import type { Columns } from "./columns.ts";

/** What a group of a lower quota has to offer, apart from the initial elements. */
interface Supply {
  count: number;
  /** For each budget: the cheapest costs in ascending order, as many as the group must give. */
  cheapest: number[][];
}

export type AttributePass = AsyncIterable<Pick<Elements, "index" | "attributes">>;

function keepCheapest(costs: number[], cost: number, most: number): void {
  if (costs.length === most && cost >= costs[most - 1]) return;
  costs.splice(costs.findLastIndex((other) => other <= cost) + 1, 0, cost);
  costs.length = Math.min(costs.length, most);
}

async function suppliesOf(
  { attribute, least }: LowerQuota,
  { budgets }: Limits,
  initial: number[],
  pass: AttributePass,
): Promise<Map<number, Supply>> {
  const wanted = new Map(least);
  const isInitial = new Set(initial);
  const supplies = new Map(
    least.map(([group]) => [group, { count: 0, cheapest: budgets.map((): number[] => []) }]),
  );
  for await (const { index, attributes } of pass) {
    for (const [row, group] of attributes[attribute].entries()) {
      const supply = supplies.get(group);
      if (!supply || isInitial.has(index[row])) continue;
      supply.count++;
      for (const [place, budget] of budgets.entries()) {
        keepCheapest(
          supply.cheapest[place],
          attributes[budget.attribute][row],
          wanted.get(group) ?? 0,
        );
      }
    }
  }
  return supplies;
}

/** Why this column's lower quotas cannot be met, if that follows from any one other limit. */
function obstacleTo(
  { attribute, least }: LowerQuota,
  supplies: Map<number, Supply>,
  limits: Limits,
  columns: Columns,
): string | undefined {
  const column = columns.requests[attribute].name;
  const upper = limits.quotas.find((quota) => quota.attribute === attribute);
  const ownUpper = new Map(upper?.except);
  for (const [group, picks] of least) {
    const wish = `it wants ${picks} with "${columns.labelOf(group)}" in column "${column}"`;
    const { count } = supplies.get(group) as Supply;
    if (count < picks)
      return `${wish}, and there ${count === 1 ? "is" : "are"} only ${count} to pick`;
    const most = ownUpper.get(group) ?? upper?.each ?? picks;
    if (most < picks) return `${wish}, and --quota allows ${most}`;
  }
  const total = sum(least.map(([, picks]) => picks));
  const wish = `it wants ${total} picks in all by column "${column}"`;
  if (total > (limits.k ?? total)) return `${wish}, and -k allows ${limits.k}`;
  const underQuotas = mostPicks({ quotas: limits.quotas, budgets: [] }, columns);
  if (total > underQuotas) return `${wish}, and --quota allows ${underQuotas}`;
  for (const [place, { limit }] of limits.budgets.entries()) {
    const costs = [...supplies.values()].flatMap(({ cheapest }) => cheapest[place]);
    const balance = new Balance(limit);
    for (const cost of costs) {
      if (!balance.covers(cost)) {
        return `${wish}, and the cheapest cost ${sum(costs)}, where --budget allows ${limit}`;
      }
      balance.spend(cost);
    }
  }
  return undefined;
}

export async function checkLowerQuotas(
  limits: Limits,
  columns: Columns,
  initial: number[],
  newPass: () => AttributePass,
): Promise<void> {
  for (const quota of limits.atLeast ?? []) {
    const supplies = await suppliesOf(quota, limits, initial, newPass());
    const obstacle = obstacleTo(quota, supplies, limits, columns);
    if (obstacle) throw new UsageError(`--at-least cannot be met: ${obstacle}`);
  }
}
