export const METRICS = ["sqeuclidean", "euclidean", "cosine", "haversine", "precomputed"] as const;
export type Metric = (typeof METRICS)[number];

export const NORMALIZATIONS = ["none", "unit", "center-unit", "standardize"] as const;
export type Normalization = (typeof NORMALIZATIONS)[number];

/** One objective of a weighted sum. Most jobs have just one, of weight 1. */
export interface Term {
  name: string;
  weight: number;
  metric?: Metric;
}

/** A job's objective. */
export interface ObjectiveSettings {
  terms: Term[];
  normalize: Normalization;
  /** The terms' parameters by name. A default that needs the statistics is left to the tasks. */
  parameters: Record<string, unknown>;
}

/** Enough to give any point's summed squared distance to a weighted set of points. */
export interface Moments {
  weight: number;
  mean: Float64Array;
  /** The weighted sum of squared distances to the mean. */
  spread: number;
}

/** The represented set as one metric sees it. `radius` reaches from its mean to every row, of the input too. */
export interface Extent extends Moments {
  radius: number;
}

/** What tasks know about the whole input. */
export interface Statistics {
  /** The rows that objectives sum over: the input's, or those of the set that it is to represent. */
  represented: number;
  width: number;
  /** For `standardize`: the columns' means, then the reciprocals of their deviations. */
  columnTerms?: Float64Array;
  extents: Partial<Record<Metric, Extent>>;
  itemWeights?: Float64Array;
}
