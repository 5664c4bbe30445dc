// f(S) = the number, or the total weight, of the rows at a distance of R or less from a pick.
//
// That is coverage, where an element's set is the rows within R of it. Most jobs find every
// element's set once, in rounds of their own, and then go on as coverage. The oracle here finds the
// sets of its own candidates, which serves for scoring a selection and for a sum of objectives.
import { type Elements, positions } from "../elements.ts";
import { UsageError } from "../errors.ts";
import { CELL_ROWS, divide, mapOf } from "../near-pairs/cells.ts";
import { PairCollector, TooManyPairs } from "../near-pairs/pair-collector.ts";
import { visitPairsWithin, withRounding } from "../near-pairs/within-radius.ts";
import { NOT_NEGATIVE } from "../options/value-types.ts";
import { addAll, type Clustering, type Oracle } from "../oracle.ts";
import { randomStream } from "../random.ts";
import { concatenated, takeRows } from "../rearrange.ts";
import type { SparseRows } from "../rows.ts";
import { CoverageOracle } from "./coverage.ts";
import { columnWeight, distanceMatrix } from "./matrix.ts";
import { type DistanceTable, NearestTableOracle } from "./nearest-table.ts";
import { DISTANCES, type Objective, type ObjectiveContext, spaceOf } from "./objective.ts";
import type { ParameterTable } from "./parameters.ts";

/** A row and a distance, which are held twice while they are sorted by candidate. */
const PAIR_BYTES = 24;

const parameters = {
  /** `radius-coverage`, which it chooses: how far a pick reaches, in the metric's units. */
  radius: {
    type: NOT_NEGATIVE,
    placeholder: "<r>",
    help: "a pick covers the rows at this distance or less; giving it chooses this objective",
  },
} satisfies ParameterTable;

type Context = ObjectiveContext<typeof parameters>;

/** For each candidate, the rows within the radius, with their distances as its values. */
interface Covered {
  sets: SparseRows;
  weights?: Float64Array;
}

/** The refusal of a radius. `pairs` says how many it takes. */
export function radiusTooLarge(radius: number, pairs: string): UsageError {
  return new UsageError(
    `--radius ${radius} takes in ${pairs} pairs of rows, which is too many to list: ` +
      "lower --radius, or raise --memory",
  );
}

/** Adds the entries of a table's first `count` candidates that are within the radius. */
export function collectWithin(
  table: DistanceTable,
  count: number,
  radius: number,
  pairs: PairCollector,
): void {
  const limit = withRounding(radius);
  for (let candidate = 0; candidate < count; candidate++) {
    const { distances, rows } = table.from(candidate);
    pairs.startRun(candidate);
    for (let entry = 0; entry < distances.length; entry++) {
      if (distances[entry] <= limit) pairs.add(rows ? rows[entry] : entry, distances[entry]);
    }
  }
}

function coveredInTable(table: DistanceTable, count: number, context: Context): Covered {
  const pairs = new PairCollector(context.arena.available / PAIR_BYTES, true);
  collectWithin(table, count, context.parameters.radius, pairs);
  return { sets: pairs.finish(count, table.rowCount), weights: table.weights };
}

function coveredInSpace(candidates: Elements, context: Context): Covered {
  const space = spaceOf(context);
  const pairs = new PairCollector(context.arena.available / PAIR_BYTES, true);
  // The pairs are the same whatever the cells are.
  const random = randomStream(0, "cells");
  const weights: Float64Array[] = [];
  let first = 0;
  for (const part of context.demand) {
    const rows = part.load();
    const cells = divide(space, rows, CELL_ROWS, random);
    const load = (cell: number): Elements => {
      const index = cells[cell].members;
      return { index, rows: takeRows(rows, index), attributes: [] };
    };
    const source = { map: mapOf(cells), load };
    visitPairsWithin(
      space,
      candidates.rows,
      source,
      context.parameters.radius,
      (query, { index }, near) => {
        pairs.startRun(query);
        for (let entry = 0; entry < near.count; entry++) {
          pairs.add(
            first + index[near.slotAt(entry)],
            space.rule.fromSquared(near.distances[entry]),
          );
        }
      },
    );
    weights.push(
      Float64Array.from(positions(rows.count), (row) => part.weight * (rows.weights?.[row] ?? 1)),
    );
    first += rows.count;
  }
  return {
    sets: pairs.finish(candidates.rows.count, first),
    weights: concatenated(Float64Array, weights),
  };
}

/** A covered row belongs to its nearest pick. Any other is infinitely far, and belongs to none. */
function clusteringOf(sets: SparseRows, picks: number[]): Clustering {
  const { offsets, items, values = new Float64Array() } = sets;
  const table: DistanceTable = {
    rowCount: sets.width,
    maxDistance: Number.POSITIVE_INFINITY,
    from: (candidate) => ({
      rows: items.subarray(offsets[candidate], offsets[candidate + 1]),
      distances: values.subarray(offsets[candidate], offsets[candidate + 1]),
    }),
  };
  const nearest = (): Clustering => {
    const oracle = new NearestTableOracle(table, 1);
    addAll(oracle, picks);
    return oracle;
  };
  return {
    clusters: (first, count) => nearest().clusters(first, count),
    distances: () => nearest().distances(),
  };
}

function oracleOf(context: Context, find: () => Covered): Oracle {
  let covered: Covered;
  try {
    covered = find();
  } catch (error) {
    if (!(error instanceof TooManyPairs)) throw error;
    throw radiusTooLarge(context.parameters.radius, `more than ${error.most}`);
  }
  const { sets, weights } = covered;
  const covering = new CoverageOracle(sets, sets.width, weights);
  const picks: number[] = [];
  return {
    gain: (candidate) => covering.gain(candidate),
    add(candidate) {
      covering.add(candidate);
      picks.push(candidate);
    },
    reset() {
      covering.reset();
      picks.length = 0;
    },
    save() {
      const restore = covering.save();
      const { length } = picks;
      return () => {
        restore();
        picks.length = length;
      };
    },
    clustering: clusteringOf(sets, picks),
  };
}

const EVERYWHERE = { name: "radius-coverage", parameters, monotone: true, assigns: true } as const;

const distances: Objective<typeof parameters> = {
  ...EVERYWHERE,
  isLinear: true,
  isMatrix: true,
  weighsItems: true,
  normalizations: ["none"],
  range: [0, Number.POSITIVE_INFINITY],
  create: ({ rows }, context) =>
    oracleOf(context, () =>
      coveredInTable(distanceMatrix(rows, context.statistics), rows.count, context),
    ),
  ceiling: ({ statistics }) => columnWeight(statistics),
};

export const radiusCoverage: Objective<typeof parameters> = {
  ...EVERYWHERE,
  sumsOverRows: true,
  represents: true,
  takesWeights: true,
  takesGroups: true,
  prefers: "vectors",
  metrics: ["euclidean", ...DISTANCES.filter((metric) => metric !== "euclidean")],
  variants: { distances },
  create: (candidates, context) => oracleOf(context, () => coveredInSpace(candidates, context)),
  ceiling: ({ statistics }) => statistics.represented,
};
