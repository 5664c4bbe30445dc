import { Arena } from "@greedi/kernels";
import type { JobOptions } from "@greedi/mapreduce";
import { type Data, range } from "../../../test/reference/index.ts";
import {
  computeStatistics,
  constrain,
  createOracle,
  type Elements,
  type Limits,
  narrowed,
  OBJECTIVES,
  type Objective,
  type ObjectiveContext,
  type ObjectiveSettings,
  type Pass,
  POSITIVE,
  type Problem,
  parametersOf,
  positions,
  type Rows,
  rankings,
  sumOver,
  type WeightedObjective,
  withDefaults,
  without,
} from "../src/index.ts";

export interface Layout {
  /** The arena's limit. */
  bytes?: number;
  /** The demand comes in parts of this many rows. By default it is the candidates themselves. */
  partSize?: number;
  sparse?: boolean;
}

export interface Opened extends Problem {
  context: ObjectiveContext;
  elements: Elements;
  limits: Limits;
  objective: Objective;
  /** How often a part of the demand has been loaded. */
  loads(): number;
}

export function rowsOf(table: number[][], sparse = false): Rows {
  const size = { count: table.length, width: table[0].length };
  if (!sparse) return narrowed({ kind: "dense", ...size, values: Float64Array.from(table.flat()) });
  const items = table.map((row) => range(size.width).filter((item) => row[item] !== 0));
  const values = Float64Array.from(table.flat().filter(Boolean));
  const offsets = new Uint32Array(size.count + 1);
  for (const [row, { length }] of items.entries()) offsets[row + 1] = offsets[row] + length;
  const isSets = values.every((value) => value === 1);
  return {
    kind: "sparse",
    ...size,
    offsets,
    items: Uint32Array.from(items.flat()),
    values: isSets ? undefined : values,
  };
}

function termsOf({
  objective = "",
  mix = { [objective]: 1 },
  metric,
}: JobOptions): WeightedObjective[] {
  return Object.entries(mix).map(([name, weight]) => {
    const found = OBJECTIVES.find((known) => known.name === name) as Objective;
    return {
      name,
      weight,
      metric: metric ?? found.metrics?.[0],
      objective: found.variants?.[metric] ?? found,
    };
  });
}

const numberOf = (value: string | number): number =>
  typeof value === "string" ? value.charCodeAt(0) : value;

function limitsOf({ k, quotas = [], budgets = [] }: JobOptions, columns: string[]): Limits {
  return {
    k,
    quotas: [...new Set(quotas.map(({ column }) => column))].map((column) => {
      const own = quotas.filter((quota) => quota.column === column);
      return {
        attribute: columns.indexOf(column),
        each: own.find(({ value }) => value === undefined)?.limit,
        except: own.flatMap(({ value, limit }): [number, number][] =>
          value ? [[numberOf(value), limit]] : [],
        ),
      };
    }),
    budgets: budgets.map(({ column, limit }) => ({ attribute: columns.indexOf(column), limit })),
  };
}

/** What a task would build for this input and these options. */
export async function open(data: Data, options: JobOptions, layout: Layout = {}): Promise<Opened> {
  const arena = new Arena();
  const rows = rowsOf(data.rows, layout.sparse);
  const represented = data.represent ?? data.rows;
  const terms = termsOf(options);
  const settings: ObjectiveSettings = {
    normalize: options.normalize ?? "none",
    terms,
    parameters: {},
  };
  const itemWeights = data.itemWeights && Float64Array.from(data.itemWeights);
  const passOver = (table: number[][]) => (pass: Pass) =>
    sumOver(new Arena(), pass, [rowsOf(table, layout.sparse)]);
  const known = { represented: represented.length, width: rows.width, itemWeights };
  const statistics = await computeStatistics(
    settings,
    known,
    passOver(data.rows),
    passOver(represented),
  );

  let loads = 0;
  const { partSize = represented.length } = layout;
  const demand = range(Math.ceil(represented.length / partSize)).map((i) => {
    const isCandidates = !layout.partSize && !data.represent;
    const part = isCandidates
      ? rows
      : rowsOf(represented.slice(i * partSize, (i + 1) * partSize), layout.sparse);
    const load = (): Rows => {
      loads++;
      return part;
    };
    return { count: part.count, weight: 1, load };
  });
  const columns = Object.keys(data.columns ?? {});
  const attributes = Object.values(data.columns ?? {}).map((column) =>
    Float64Array.from(column, numberOf),
  );
  const elements = { index: positions(rows.count), rows, attributes };
  const context = {
    arena,
    settings,
    statistics,
    parameters: withDefaults(
      parametersOf(OBJECTIVES.filter(({ name }) => terms.some((term) => term.name === name))),
      { lambda: 1, ...options },
      { rows: 0, picks: 0 },
      statistics,
    ),
    columns,
    demand,
    everyone: demand,
    metric: terms[0].metric,
  };
  const limits = limitsOf(options, columns);
  const { initial = [] } = options;
  arena.limit = layout.bytes ?? arena.limit;
  return {
    arena,
    oracle: createOracle(terms, elements, context),
    newConstraint: constrain(limits, { candidates: elements }, []),
    size: rows.count,
    initial,
    open: without(elements.index, initial),
    rankings: rankings(limits, elements),
    floor: POSITIVE,
    context,
    elements,
    limits,
    objective: terms[0].objective,
    loads: () => loads,
  };
}
