// f(S) = the number, or the total weight, of the rows at a distance of R or less from a pick.
//
// That is coverage, where an element's set is the rows within R of it. Most jobs find every
// element's set once, in rounds of their own, and then go on as coverage. The oracle here finds the
// sets of its own candidates, which serves for scoring a selection and for a sum of objectives.
import { NOT_NEGATIVE } from "../options/value-types.ts";
import { addAll, type Clustering, type Oracle } from "../oracle.ts";
import type { SparseRows } from "../rows.ts";
import { CoverageOracle } from "./coverage.ts";
import { type Covered, coveredInSpace, coveredInTable } from "./covered-rows.ts";
import { sparseTable } from "./distances.ts";
import { columnWeight, distanceMatrix } from "./matrix.ts";
import { type DistanceTable, NearestTableOracle } from "./nearest-table.ts";
import type { Objective } from "./objective.ts";
import type { ParameterTable } from "./parameters.ts";

const parameters = {
  /** `radius-coverage`, which it chooses: how far a pick reaches, in the metric's units. */
  radius: {
    type: NOT_NEGATIVE,
    placeholder: "<r>",
    help: "a pick covers the rows at this distance or less; giving it chooses this objective",
  },
} satisfies ParameterTable;

type RadiusObjective = Objective<typeof parameters>;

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

function oracleOf({ sets, weights }: Covered): Oracle {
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

const EVERYWHERE = {
  name: "radius-coverage",
  parameters,
  monotone: true,
  assigns: true,
  coversByRadius: true,
} as const;

const distances: RadiusObjective = {
  ...EVERYWHERE,
  isLinear: true,
  isMatrix: true,
  weighsItems: true,
  normalizations: ["none"],
  range: [0, Number.POSITIVE_INFINITY],
  create({ rows }, context) {
    const table = distanceMatrix(rows, context.statistics);
    return oracleOf(coveredInTable(table, rows.count, context.parameters.radius, context));
  },
  ceiling: ({ statistics }) => columnWeight(statistics),
};

const ON_ROWS: Omit<RadiusObjective, "create"> = {
  ...EVERYWHERE,
  sumsOverRows: true,
  represents: true,
  takesWeights: true,
  takesGroups: true,
  ceiling: ({ statistics }) => statistics.represented,
};

const sparse: RadiusObjective = {
  ...ON_ROWS,
  normalizations: ["none", "unit"],
  create({ rows }, context) {
    const table = sparseTable(rows, context);
    return oracleOf(coveredInTable(table, rows.count, context.parameters.radius, context));
  },
};

export const radiusCoverage: RadiusObjective = {
  ...ON_ROWS,
  prefers: "vectors",
  metrics: ["euclidean", "sqeuclidean", "cosine", "haversine"],
  variants: { jaccard: { ...sparse, normalizations: ["none"] }, distances },
  sparse,
  create: ({ rows }, context) => oracleOf(coveredInSpace(rows, context.parameters.radius, context)),
};
