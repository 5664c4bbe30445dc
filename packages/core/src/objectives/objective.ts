import type { Arena } from "@greedi/kernels";
import type { Elements } from "../elements.ts";
import type { Demand, WeightedRows } from "../geometry/demand.ts";
import { Space } from "../geometry/space.ts";
import type { Oracle } from "../oracle.ts";
import type { PairSource } from "../serving/pair-source.ts";
import type { Metric, Normalization, ObjectiveSettings, Statistics } from "../settings.ts";
import type { ParameterTable, ParameterValues } from "./parameters.ts";

/** All that an objective may use. */
export interface ObjectiveContext<Table = ParameterTable> {
  arena: Arena;
  settings: ObjectiveSettings;
  statistics: Statistics;
  /** With every default filled in. */
  parameters: ParameterValues<Table>;
  /** This term's. */
  metric?: Metric;
  /** The names of the elements' attributes. */
  columns: string[];
  /** The rows to sum over: all, a share, or a weighted sample. */
  demand: Demand;
  /** Every represented row. */
  everyone: Demand;
}

/** An objective: its name, its parameters, its traits and its oracle. */
export interface Objective<Table extends ParameterTable = ParameterTable> {
  name: string;
  parameters?: Table;
  /** Whether adding an element never lowers the value. */
  monotone: boolean;
  /** If it is not monotone: whether it is never negative, as the guarantees' proofs need. */
  isNonNegative?(parameters: ParameterValues<Table>, hasOtherRows: boolean): boolean;
  /** Whether the value is a sum over the demand. Otherwise the picks and statistics decide it. */
  sumsOverRows?: boolean;
  /** Whether it can pick from one set so as to represent another. */
  represents?: boolean;
  /** Whether the rows that it sums over may have weights, and whether they may have groups. */
  takesWeights?: boolean;
  takesGroups?: boolean;
  /** Whether the worst-served row decides the value. It is then not submodular. */
  isMinimax?: boolean;
  /** Whether it is added to another objective, which keeps its name and its loss. */
  isAddition?: boolean;
  /** What stands in for it, under the same metrics, on rows that are mostly zeros. */
  sparse?: Objective<Table>;
  /** Whether each row belongs to its nearest pick. */
  clusters?: boolean;
  /** Whether it has no clusters, and yet can tell a row's nearest pick. */
  assigns?: boolean;
  /** Whether a pick covers the rows within the parameter `radius`, and is worth no more. */
  coversByRadius?: boolean;
  /** If a row gains what its nearest pick saves it: where it is served from before any pick. */
  startsAt?: "farthest" | "origin";
  /** Whether the value is the similarity at a mean distance, and so also has a loss. */
  hasLoss?: boolean;
  /** Whether all the candidates' gains take one linear pass. */
  isLinear?: boolean;
  /** Whether it takes a weight for each item or column. */
  weighsItems?: boolean;
  /** What the objective does with a file that could hold either. */
  prefers?: "sets" | "vectors";
  /** The default first. An objective without them measures no distances. */
  metrics?: readonly Metric[];
  /** What stands in for it under a metric that is not a distance between vectors. */
  variants?: Partial<Record<Metric, Objective<Table>>>;
  /** Default: all. */
  normalizations?: readonly Normalization[];
  /** The values that the input may hold. */
  range?: readonly [number, number];
  /** Whether each row holds a value for each column served. Its statistics have their range. */
  isMatrix?: boolean;
  /** Whether the input needs a column for each row. */
  isSquare?: boolean;
  /** The bytes that each candidate costs for each pick. */
  bytesPerPick?: number;
  create(candidates: Elements, context: ObjectiveContext<Table>): Oracle;
  /** Where each row is served by its nearest pick: the pairs that swaps and tight bounds need. */
  pairs?(candidates: Elements, context: ObjectiveContext<Table>): PairSource;
  /** What every selection but the empty one is worth beyond the oracle's gains. Default: 0. */
  offset?(context: ObjectiveContext<Table>): number;
  /** No set is worth more. */
  ceiling?(context: ObjectiveContext<Table>): number;
  /** The value of the whole input when it represents itself, if a stream can tell it. */
  wholeValue?(input: Iterable<WeightedRows>, context: ObjectiveContext<Table>): number;
}

export const DISTANCES: readonly Metric[] = ["sqeuclidean", "euclidean", "cosine", "haversine"];
export const COSINE_FIRST: readonly Metric[] = ["cosine", "sqeuclidean", "euclidean", "haversine"];

export function spaceOf({ arena, metric, settings, statistics }: ObjectiveContext): Space {
  return new Space(arena, metric as Metric, settings.normalize, statistics);
}
