// A knapsack. Costs are added without rounding, so only their own rounding to binary needs an
// allowance: 0.1 and 0.2 fit a budget of 0.3, and whole numbers get no allowance at all.
import * as z from "zod/mini";
import { parseAssignment, repeated } from "../options/text.ts";
import { listOf, nameSchema } from "../options/value-types.ts";
import type { Constraint } from "./constraint.ts";
import type { ConstraintKind, InputSummary } from "./constraint-kind.ts";

/** The picks' values in `column` add up to at most `limit`. */
export interface Budget {
  column: string;
  limit: number;
}

export interface ColumnBudget {
  attribute: number;
  limit: number;
}

/** A cost of 0 counts as this share of the budget, so that gains can be divided by it. */
const NEXT_TO_NOTHING = 1e-30;

/** The most by which a float64 can differ from the decimal that it was read from. */
function roundingOf(amount: number): number {
  return Number.isSafeInteger(amount) ? 0 : (amount * Number.EPSILON) / 2;
}

/** No picks that fit a budget cost more than this. */
export function spendable(limit: number): number {
  return limit * (1 + 2 * Number.EPSILON);
}

/** What is left of a budget. */
export class Balance {
  #left: number;
  /** The allowance for rounding, and the digits that subtracting has dropped from `#left`. */
  #extra: number;

  constructor(limit: number) {
    this.#left = limit;
    this.#extra = roundingOf(limit);
  }

  covers(cost: number): boolean {
    return this.#left - cost + (this.#extra + roundingOf(cost)) >= 0;
  }

  spend(cost: number): void {
    const left = this.#left - cost;
    const dropped = this.#left - left - cost;
    this.#extra += dropped + roundingOf(cost);
    this.#left = left;
  }
}

/** Costs are not negative. */
export function budget(costs: Float64Array, limit: number): Constraint {
  const balance = new Balance(limit);
  return {
    allows: (candidate) => balance.covers(costs[candidate]),
    add: (candidate) => balance.spend(costs[candidate]),
  };
}

/** What to divide gains by. Free elements rank above all others, and among themselves by gain. */
export function divisors(costs: Float64Array, limit: number): Float64Array {
  const least = (limit || 1) * NEXT_TO_NOTHING;
  return costs.map((cost) => Math.max(cost, least));
}

function parseBudget(text: string): Budget {
  const [column, limit] = parseAssignment(text, "COLUMN=AMOUNT");
  return { column, limit };
}

function mostPicksUnder({ attribute, limit }: ColumnBudget, input: InputSummary): number {
  let left = spendable(limit);
  let picks = 0;
  for (const { count, total } of input.costBuckets(attribute)) {
    if (total > left) return picks + Math.floor((count * left) / total);
    left -= total;
    picks += count;
  }
  return picks;
}

export const budgetKind: ConstraintKind<Budget[], ColumnBudget[]> = {
  type: listOf(
    z.strictObject({ column: nameSchema, limit: z.number().check(z.gte(0)) }),
    "a column with a limit of 0 or more",
    repeated(parseBudget),
  ),
  flag: "budget",
  placeholder: "<column=amount>",
  help: "the picks' sum in a column is at most this; repeats",
  columns: (budgets) => budgets.map(({ column }) => ({ name: column, type: "cost" })),
  resolve: (budgets, input) =>
    budgets.map(({ column, limit }) => ({ attribute: input.attributeOf(column, "cost"), limit })),
  mostPicks: (budgets, input) => Math.min(...budgets.map((each) => mostPicksUnder(each, input))),
  create: (budgets, { candidates }) =>
    budgets.map(
      ({ attribute, limit }) =>
        () =>
          budget(candidates.attributes[attribute], limit),
    ),
};
