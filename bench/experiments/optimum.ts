import { createRequire } from "node:module";
import type { Highs } from "highs";

/**
 * Maximum coverage under any mix of constraints. Items are numbered from 0, and no set holds one
 * twice.
 */
export interface CoverageProblem {
  sets: number[][];
  /** By item. Default: 1 each. */
  weights?: number[];
  k?: number;
  /** A quota is a budget for each group, in which its members cost 1. */
  budgets?: { costs: number[]; limit: number }[];
}

export interface Optimum {
  /** The best selection found is worth this. */
  value: number;
  /** None is worth more. It is the optimum if `value` reaches it. */
  bound: number;
}

type Model = Parameters<Parameters<Highs["withModel"]>[1]>[0];

// The package's types describe its CommonJS build.
const loadHighs: () => Promise<Highs> = createRequire(import.meta.url)("highs");
const highs = await loadHighs();
const { objectiveSense, variableType, modelStatus } = highs.constants;

/** For each item, the positions of the sets that hold it. */
function holdersOf(sets: number[][]): Map<number, number[]> {
  const holders = new Map<number, number[]>();
  for (const [position, set] of sets.entries()) {
    for (const item of set) {
      if (!holders.has(item)) holders.set(item, []);
      holders.get(item)?.push(position);
    }
  }
  return holders;
}

/**
 * The usual program: a variable for each set, and one for each item that is at most the sum of
 * those of its sets.
 */
function solve<T>(
  { sets, weights, k = sets.length, budgets = [] }: CoverageProblem,
  { isWhole, seconds }: { isWhole: boolean; seconds?: number },
  read: (model: Model, items: number[]) => T,
): T {
  const holders = holdersOf(sets);
  const items = [...holders.keys()];
  const rows = [
    ...[...holders.values()].map((holding, place) => ({
      variables: [...holding, sets.length + place],
      costs: [...holding.map(() => -1), 1],
      limit: 0,
    })),
    ...[{ costs: sets.map(() => 1), limit: k }, ...budgets].map((budget) => ({
      ...budget,
      variables: [...sets.keys()],
    })),
  ];
  const starts = [0];
  for (const [i, row] of rows.entries()) starts.push(starts[i] + row.variables.length);
  const size = { numCols: sets.length + items.length, numRows: rows.length };
  const setType = isWhole ? variableType.integer : variableType.continuous;
  const program = {
    ...size,
    sense: objectiveSense.maximize,
    colCost: [...sets.map(() => 0), ...items.map((item) => weights?.[item] ?? 1)],
    colLower: new Float64Array(size.numCols),
    colUpper: new Float64Array(size.numCols).fill(1),
    rowLower: rows.map(() => -highs.infinity),
    rowUpper: rows.map((row) => row.limit),
    integrality: [...sets.map(() => setType), ...items.map(() => variableType.continuous)],
    matrix: {
      ...size,
      format: "csr" as const,
      starts,
      indices: rows.flatMap((row) => row.variables),
      values: rows.flatMap((row) => row.costs),
    },
  };
  return highs.withModel(program, (model) => {
    model.options.set({
      output_flag: false,
      mip_rel_gap: 0,
      ...(seconds && { time_limit: seconds }),
    });
    model.run();
    const status = model.getModelStatus();
    if (status !== modelStatus.optimal && status !== modelStatus.timeLimit) {
      throw new Error(`HiGHS stopped with status ${status}`);
    }
    return read(model, items);
  });
}

/**
 * Solves the integer program with HiGHS. Past `seconds`, it returns what it has found and proven so
 * far.
 */
export function maximumCoverage(problem: CoverageProblem, seconds?: number): Optimum {
  return solve(problem, { isWhole: true, seconds }, (model) => {
    const value = model.getObjectiveValue();
    return {
      value: Number.isFinite(value) ? value : 0,
      bound: Math.abs(Number(model.info.get("mip_dual_bound"))),
    };
  });
}

/** The dual price of each item of these sets, when fractions of sets may be picked. */
export function itemPrices(problem: CoverageProblem): Map<number, number> {
  return solve(problem, { isWhole: false }, (model, items) => {
    const { rowDual } = model.getSolution();
    return new Map(items.map((item, row) => [item, Math.abs(rowDual[row])]));
  });
}
