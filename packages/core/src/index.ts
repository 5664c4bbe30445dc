export type { Budget, ColumnBudget } from "./constraints/budget.ts";
export { Balance, divisors } from "./constraints/budget.ts";
export type { PickCount } from "./constraints/cardinality.ts";
export { cardinality } from "./constraints/cardinality.ts";
export {
  after,
  type Constraint,
  isFeasible,
  type NewConstraint,
} from "./constraints/constraint.ts";
export type { ConstraintKind, CostBucket, InputSummary } from "./constraints/constraint-kind.ts";
export {
  CONSTRAINTS,
  constrain,
  constraintColumns,
  constraintFlags,
  type Limits,
  matroidCount,
  mostPicks,
  rankings,
  resolveLimits,
} from "./constraints/limits.ts";
export type { LowerQuota } from "./constraints/lower-quota.ts";
export type { ColumnQuota, Quota } from "./constraints/quota.ts";
export type { Batch, ColumnRequest, Dataset, ReadRequest } from "./dataset.ts";
export type { ElementList, SearchedInput } from "./element-list.ts";
export { type Elements, positionOf, positions, take, takeIndexed, union } from "./elements.ts";
export { firstLine, GreediError, InputError, messageOf, TaskError, UsageError } from "./errors.ts";
export { ClusterCenters } from "./geometry/centers.ts";
export type { Demand, DemandPart, WeightedRows } from "./geometry/demand.ts";
export { EARTH_RADIUS_KM, METRIC_RULES } from "./geometry/metrics.ts";
export { mergedSums, type Pass, type PassSums, sumOver } from "./geometry/passes.ts";
export type { Space } from "./geometry/space.ts";
export { countNonZeros, loadSparse } from "./geometry/sparse.ts";
export { computeStatistics, type PassOver } from "./geometry/statistics.ts";
export { mostWanted, relaxationOf } from "./lagrangian/relaxation.ts";
export { optimize } from "./local-search/optimize.ts";
export {
  type CellMap,
  type CellSource,
  centerOf,
  joinMaps,
  mapOf,
  someCells,
} from "./near-pairs/cell-map.ts";
export { CELL_ROWS, divide, divideByGroup, nearestCenters } from "./near-pairs/divide.ts";
export { KMeans } from "./near-pairs/k-means.ts";
export type { Breadth } from "./near-pairs/nearest-candidates.ts";
export {
  type DemandCell,
  distanceUnit,
  listNeighbours,
  type NeighbourLists,
  type NeighbourSearch,
} from "./near-pairs/neighbour-lists.ts";
export {
  HELD_PAIR_BYTES,
  NeighbourOracle,
  type StoredLists,
} from "./near-pairs/neighbour-oracle.ts";
export { PairCollector, TooManyPairs } from "./near-pairs/pair-collector.ts";
export { Queries } from "./near-pairs/queries.ts";
export { firstDistances, serveInOrder } from "./near-pairs/serve.ts";
export type { ServedCell } from "./near-pairs/tier.ts";
export { visitPairsWithin } from "./near-pairs/within-radius.ts";
export { sumClusters } from "./objectives/clusters.ts";
export { coverage } from "./objectives/coverage.ts";
export { radiusTooLarge, visitWithin } from "./objectives/covered-rows.ts";
export {
  matrixDistance,
  type PairDistance,
  pairDistance,
  sparseTable,
} from "./objectives/distances.ts";
export { columnWeight, distanceMatrix, measureValues } from "./objectives/matrix.ts";
export { createOracle, type WeightedObjective } from "./objectives/mixture.ts";
export { type Objective, type ObjectiveContext, spaceOf } from "./objectives/objective.ts";
export {
  isRequired,
  type JobSize,
  type ParameterValues,
  withDefaults,
} from "./objectives/parameters.ts";
export {
  defaultObjective,
  impliedObjective,
  OBJECTIVE_NAMES,
  OBJECTIVES,
  objectivesThat,
  PARAMETER_OPTIONS,
  type ParameterOptions,
  parametersOf,
} from "./objectives/registry.ts";
export { SCORE_PARAMETERS, scores, signedScores } from "./objectives/scores.ts";
export { farthestFirst, recenter } from "./optimizers/centers.ts";
export { dropRedundant } from "./optimizers/drop-redundant.ts";
export type { Optimizer } from "./optimizers/greedy.ts";
export { lazyGreedy, type Picks, POSITIVE } from "./optimizers/greedy.ts";
export { makeMoves } from "./optimizers/moves.ts";
export { packings } from "./optimizers/packing.ts";
export { extending, type Problem, restart, solutionOf, without } from "./optimizers/problem.ts";
export { best, compare, type Solution, type Stop, type Worth } from "./optimizers/solution.ts";
export { type Effort, solve } from "./optimizers/solve.ts";
export { stochasticGreedy } from "./optimizers/stochastic.ts";
export { swapSweep } from "./optimizers/swap.ts";
export * from "./options/option.ts";
export * from "./options/text.ts";
export * from "./options/value-types.ts";
export {
  addAll,
  boundGains,
  type Clustering,
  type Clusters,
  exactTotal,
  forEachReady,
  OPTIMIZER_BYTES,
  type Oracle,
  sum,
} from "./oracle.ts";
export { partitionElements } from "./partition.ts";
export { adaptConstraint, adaptObjective, pluginFault } from "./plugins/adapt.ts";
export { checkPlugin, type PluginSample } from "./plugins/check.ts";
export {
  type ConstraintPlugin,
  defineConstraint,
  defineObjective,
  type ObjectivePlugin,
  type Plugin,
  type PluginElements,
} from "./plugins/plugin.ts";
export { deriveSeed, randomStream, uniformAt } from "./random.ts";
export { concatenated, groupPositions, membersOf, takeRows, withoutValues } from "./rearrange.ts";
export {
  type DenseRows,
  type DenseValues,
  narrowed,
  type Rows,
  rowEnd,
  rowsBytes,
  type SparseRows,
  sliceRows,
  toDense,
} from "./rows.ts";
export { serviceBy } from "./serving/caps.ts";
export { joinLists, type Listed, listPairs, sizeOfLists } from "./serving/pair-lists.ts";
export { gainsBelow, type PairSource } from "./serving/pair-source.ts";
export { PairTable } from "./serving/pair-table.ts";
export { areLinear, leastObjective, type Question, questionOf } from "./serving/question.ts";
export {
  type Extent,
  isVectorMetric,
  METRICS,
  type Metric,
  NORMALIZATIONS,
  type Normalization,
  type ObjectiveSettings,
  type Statistics,
  similarityPerDistance,
  type Term,
  type ValueRange,
  type VectorMetric,
} from "./settings.ts";
export { counted, formatNumber, grouped, withoutRepeats } from "./wording.ts";
