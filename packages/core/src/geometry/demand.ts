import type { Rows } from "../rows.ts";

/** Rows that may each have a weight of 0 or more in sums over them. Without any, each weighs 1. */
export type WeightedRows = Rows & {
  weights?: Float64Array;
  /** Each row's group, where a pick serves only its own. */
  groups?: Float64Array;
};

/**
 * Some of the rows that an objective sums over. They may be loaded many times if they do not all
 * fit in memory.
 */
export interface DemandPart {
  count: number;
  /** How many rows of the whole each of these stands for. It multiplies the rows' own weights. */
  weight: number;
  load(): WeightedRows;
}

export type Demand = DemandPart[];
