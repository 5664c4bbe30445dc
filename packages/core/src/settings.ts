export const METRICS = [
  "sqeuclidean",
  "euclidean",
  "cosine",
  "haversine",
  "jaccard",
  "precomputed",
  "distances",
] as const;
export type Metric = (typeof METRICS)[number];

/** The metrics that are measured between dense vectors. */
export const VECTOR_METRICS = ["sqeuclidean", "euclidean", "cosine", "haversine"] as const;
export type VectorMetric = (typeof VECTOR_METRICS)[number];

export function isVectorMetric(metric: Metric | undefined): metric is VectorMetric {
  return VECTOR_METRICS.includes(metric as VectorMetric);
}

/** How much a similarity falls for each unit of distance. Cosine's is (1 + cos) / 2. */
export function similarityPerDistance(metric: Metric | undefined): number {
  return metric === "cosine" ? 1 / 2 : 1;
}

export const NORMALIZATIONS = ["none", "unit", "center-unit", "standardize"] as const;
export type Normalization = (typeof NORMALIZATIONS)[number];

/** One objective of a weighted sum. Most jobs have just one, of weight 1. */
export interface Term {
  name: string;
  weight: number;
  metric?: Metric;
  /** Whether the rows are mostly zeros, and distances are measured on what is not. */
  isSparse?: boolean;
}

/** A column that the objective reads, and its position among the attributes. */
export interface NamedAttribute {
  name: string;
  attribute: number;
}

/** A job's objective. */
export interface ObjectiveSettings {
  terms: Term[];
  normalize: Normalization;
  /** The terms' parameters by name. A default that needs the statistics is left to the tasks. */
  parameters: Record<string, unknown>;
  /** The represented rows' weights. */
  weights?: NamedAttribute;
  scores?: NamedAttribute;
  /** The candidates' groups. `ofRows` is the same column's position in the represented rows. */
  within?: NamedAttribute & { ofRows: number };
}

/** Enough to give any point's summed squared distance to a weighted set of points. */
export interface Moments {
  weight: number;
  mean: Float64Array;
  /** The weighted sum of squared distances to the mean. */
  spread: number;
}

/**
 * The represented set as one metric sees it. `radius` reaches from its mean to every row, of the
 * input too.
 */
export interface Extent extends Moments {
  radius: number;
}

/** The values of a matrix. The range includes 0. */
export interface ValueRange {
  least: number;
  most: number;
  /** Whether every row has an entry for every column. */
  isComplete: boolean;
}

/** What tasks know about the whole input. */
export interface Statistics {
  /**
   * The rows that objectives sum over: the input's, or those of the set that it is to represent.
   */
  represented: number;
  width: number;
  /** For `standardize`: the columns' means, then the reciprocals of their deviations. */
  columnTerms?: Float64Array;
  extents: Partial<Record<Metric, Extent>>;
  itemWeights?: Float64Array;
  /** The default of the scores' weight. */
  scoreWeight?: number;
  valueRange?: ValueRange;
}
