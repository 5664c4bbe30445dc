import { ExactSum } from "@greedi/kernels";
import type { Oracle } from "../oracle.ts";
import { type Rows, rowEnd } from "../rows.ts";
import type { Objective, ObjectiveContext } from "./objective.ts";
import type { ParameterTable } from "./parameters.ts";

/**
 * An objective that keeps one number for each column, starting at 0, and that zero entries leave
 * alone.
 */
export interface ColumnRule {
  gain(state: number, entry: number, column: number): number;
  next(state: number, entry: number): number;
  /** Divides the sum over the columns, so that whole numbers are added before anything rounds. */
  divisor?: number;
}

/** Works on dense and sparse rows alike, so sparse ones stay sparse. */
class ColumnOracle implements Oracle {
  readonly #rows: Rows;
  readonly #rule: ColumnRule;
  readonly #state: Float64Array;
  readonly #scales: Float64Array;

  constructor(rows: Rows, rule: ColumnRule, state: Float64Array, isUnit: boolean) {
    this.#rows = rows;
    this.#rule = rule;
    this.#state = state;
    this.#scales = new Float64Array(rows.count).fill(1);
    for (let row = 0, p = 0; isUnit && row < rows.count; row++) {
      let squares = 0;
      for (const end = rowEnd(rows, row); p < end; p++)
        squares += rows.values ? rows.values[p] ** 2 : 1;
      if (squares > 0) this.#scales[row] = 1 / Math.sqrt(squares);
    }
  }

  gain(candidate: number): number {
    return this.#apply(candidate, false);
  }

  add(candidate: number): void {
    this.#apply(candidate, true);
  }

  reset(): void {
    this.#state.fill(0);
  }

  save(): () => void {
    const state = this.#state.slice();
    return () => this.#state.set(state);
  }

  #apply(candidate: number, isChosen: boolean): number {
    const rows = this.#rows;
    const state = this.#state;
    const { values } = rows;
    const items = rows.kind === "sparse" ? rows.items : undefined;
    const scale = this.#scales[candidate];
    const start = rowEnd(rows, candidate - 1);
    const total = new ExactSum();
    for (let p = start, end = rowEnd(rows, candidate); p < end; p++) {
      const entry = values ? values[p] * scale : scale;
      if (entry === 0) continue;
      const column = items ? items[p] : p - start;
      if (isChosen) {
        state[column] = this.#rule.next(state[column], entry);
        continue;
      }
      const gain = this.#rule.gain(state[column], entry, column);
      if (gain !== 0) total.add(gain);
    }
    return total.value / (this.#rule.divisor ?? 1);
  }
}

export function columnwise<Table extends ParameterTable>(
  ruleOf: (context: ObjectiveContext<Table>) => ColumnRule,
): Pick<Objective<Table>, "create" | "wholeValue"> {
  const open = (rows: Rows, context: ObjectiveContext<Table>, state: Float64Array): Oracle =>
    new ColumnOracle(rows, ruleOf(context), state, context.settings.normalize === "unit");
  return {
    create: ({ rows }, context) => open(rows, context, new Float64Array(context.statistics.width)),
    wholeValue(input, context) {
      const state = new Float64Array(context.statistics.width);
      let value = 0;
      for (const rows of input) {
        const oracle = open(rows, context, state);
        for (let row = 0; row < rows.count; row++) {
          value += oracle.gain(row);
          oracle.add(row);
        }
      }
      return value;
    },
  };
}
