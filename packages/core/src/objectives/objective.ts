import type { Arena } from "@greedi/kernels";
import type { Elements } from "../elements.ts";
import type { Demand } from "../geometry/demand.ts";
import { Space } from "../geometry/space.ts";
import type { Oracle } from "../oracle.ts";
import type { Rows } from "../rows.ts";
import type { Metric, Normalization, ObjectiveSettings, Statistics } from "../settings.ts";

/** All that an objective may use. */
export interface ObjectiveContext {
  arena: Arena;
  settings: ObjectiveSettings;
  statistics: Statistics;
  /** This term's. */
  metric?: Metric;
  /** The names of the elements' attributes. */
  columns: string[];
  /** The rows to sum over: all, a share, or a weighted sample. */
  demand: Demand;
  /** Every represented row. */
  everyone: Demand;
}

export interface Objective {
  name: string;
  /** Whether adding an element never lowers the value. */
  monotone: boolean;
  /** Whether the value is a sum over the demand. Otherwise the chosen elements and the statistics decide it. */
  sumsOverRows?: boolean;
  /** Whether it can pick from one set so as to represent another. */
  represents?: boolean;
  /** Whether each row belongs to its nearest pick. */
  clusters?: boolean;
  /** Whether the value is the similarity at a mean distance, and so also has a loss. */
  hasLoss?: boolean;
  /** Whether all the candidates' gains take one linear pass. */
  isLinear?: boolean;
  /** What the objective does with a file that could hold either. */
  prefers?: "sets" | "vectors";
  /** The default first. An objective without them measures no distances. */
  metrics?: readonly Metric[];
  /** What stands in for it under `--metric precomputed`. */
  precomputed?: Objective;
  /** Default: all. */
  normalizations?: readonly Normalization[];
  /** The values that the input may hold. */
  range?: readonly [number, number];
  /** Whether the input needs a column for each row. */
  isSquare?: boolean;
  /** The bytes that each candidate costs for each pick. */
  bytesPerPick?: number;
  create(candidates: Elements, context: ObjectiveContext): Oracle;
  /** No set is worth more. */
  ceiling?(context: ObjectiveContext): number;
  /** The value of the whole input when it represents itself, if that can be had without holding it. */
  wholeValue?(input: Iterable<Rows>, context: ObjectiveContext): number;
}

export const DISTANCES: readonly Metric[] = ["sqeuclidean", "euclidean", "cosine", "haversine"];
export const COSINE_FIRST: readonly Metric[] = ["cosine", "sqeuclidean", "euclidean", "haversine"];

export function spaceOf({ arena, metric, settings, statistics }: ObjectiveContext): Space {
  return new Space(arena, metric as Metric, settings.normalize, statistics);
}
