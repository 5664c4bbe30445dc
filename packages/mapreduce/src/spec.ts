import type {
  Elements,
  JobSize,
  Limits,
  Metric,
  ObjectiveSettings,
  WeightedRows,
} from "@greedi/core";
import type { MatrixFile } from "@greedi/formats/ranges";
import type { Algorithm } from "./options.ts";

/**
 * The version of all that a job stores: its spec, blobs and outcomes. A stored job resumes by
 * replaying its plan over the outcomes, so a change to which tasks a plan names needs a new version
 * too.
 */
export const JOB_FORMAT_VERSION = 2;

/**
 * Elements dealt into parts. Each part is stored in `pieces` blobs, which follow each other in
 * index.
 */
export interface StoredParts {
  name: string;
  pieces: number;
  /** The number of elements in each part. */
  sizes: number[];
  /** Of all the blobs. */
  bytes: number;
  /**
   * The tasks that stored the pieces, if the submitter did not. Each stored a piece for each of
   * `parts` parts. Where there are fewer parts now, those are dealt to them in turn.
   */
  writtenBy?: { tasks: string[]; parts: number };
  /** If the rows were left in their files, the blobs hold only indices and attributes. */
  matrices?: PlacedMatrix[];
}

/** A matrix file as a part of the input. */
export interface PlacedMatrix extends MatrixFile {
  /** The index of its first row. */
  start: number;
}

/** Elements in cells: the task that stored each block of cells, and the elements in each block. */
export interface StoredCells {
  blocks: string[];
  sizes: number[];
}

/** The candidates and the represented rows in cells. Most jobs have one set for both. */
export interface CellLayout {
  candidates: StoredCells;
  demand: StoredCells;
}

/** The first rounds of a job on near pairs. */
export interface NearPairs {
  /** About how many elements one task searches from. */
  blockRows: number;
  usesCells: boolean;
  /** Whether each element turns into the set of the rows within the radius. */
  listsSets: boolean;
  /** Whether the options settle the number of shards. */
  keepsShards: boolean;
  /** Whether a constraint looks at the elements' own rows, and not just at their attributes. */
  limitsSeeRows: boolean;
  /** If only some of the shards are searched, which are a random sample: how many. */
  sampledShards?: number;
}

/** What plans need to know of the objective, without loading it. */
export interface Traits {
  monotone: boolean;
  sumsOverRows: boolean;
  clusters: boolean;
  hasLoss: boolean;
  /** Whether the worst-served row decides the value. */
  isMinimax?: boolean;
  /** Where the value is a constant less a multiple of the loss: that multiple. */
  valuePerLoss?: number;
}

/** A share of the whole input's value, or else a loss, to reach with the fewest picks. */
export interface Target {
  fraction?: number;
  loss?: number;
  /** The attribute of the picks' costs, if the cheapest are wanted instead. */
  cost?: number;
}

/** How much a reducer takes on. */
export interface Capacity {
  /** The most candidates for a lone reducer, and for one in a tree. */
  root: number;
  branch: number;
  /** The parts of the sample that each reducer before the last scores on. */
  branchParts: number;
}

/** A job with every choice made. It is plain JSON; its bytes are in the store. */
export interface JobSpec {
  formatVersion: number;
  inputName: string;
  n: number;
  /** For display: `mixture` for a weighted sum. */
  objective: string;
  settings: ObjectiveSettings;
  traits: Traits;
  limits: Limits;
  /** The names of the elements' attributes. */
  columns: string[];
  /** The names of all the plugins that tasks need, and of those that are constraints. */
  plugins: string[];
  constraintPlugins: string[];
  /** Whether the runner has an independence oracle to ask. */
  asksIndependence: boolean;
  initial: number[];
  initialIds?: string[];
  algorithm: Algorithm;
  shards: number;
  seed: number;
  memory: number;
  /** About the peak of the largest task, by which a worker tells whether it is large enough. */
  taskBytes?: number;
  capacity: Capacity;
  /** About how many picks the constraints allow. */
  expectedPicks: number;
  fill: boolean;
  /** The ε of stochastic Greedy, when that stands in for lazy Greedy. */
  stochastic?: number;
  /** How far Sample&Prune lowers its threshold at a time. */
  thresholdStep: number;
  exact?: { maxRounds?: number };
  /** `swaps` is there if they can be made on near pairs: one cheap pass, or until they stall. */
  refine?: { medoids: boolean; passes: number; swaps?: "quick" | "thorough" };
  certify: boolean;
  /** Whether the certificate has a Lagrangian bound. */
  tightBound?: boolean;
  target?: Target;
  /** What Greedy on one machine is proven to reach here, if anything. */
  greedyBound?: GreedyBound;
  hasIds: boolean;
  idColumn?: string;
  /** What the parameters' defaults depend on. */
  size: JobSize;
  /** The doubts about how the input was read. */
  warnings: string[];
  input: StoredParts;
  represent?: StoredParts;
  /** Drawn from the represented rows, when reducers do not score on all of them. */
  sample?: StoredParts;
  nearPairs?: NearPairs;
  /** These two are set by derived.ts, once the first rounds have stored what they name. */
  cells?: CellLayout;
  describedBy?: string;
}

/** The kind of constraint, as the proofs see it. A matroid is a 1-system. */
export type GreedyBound =
  { kind: "cardinality" } | { kind: "knapsack" } | { kind: "p-system"; p: number };

/** The rows that objectives sum over. */
export function represented(spec: JobSpec): StoredParts {
  return spec.represent ?? spec.input;
}

/** How many rankings Greedy tries: by gain, by each budget's costs, and by the target's. */
export function rankingCount({ limits, target }: Pick<JobSpec, "limits" | "target">): number {
  return 1 + limits.budgets.length + (target?.cost === undefined ? 0 : 1);
}

/** The job's metric, if its terms have just one. */
export function metricOf({ settings }: JobSpec): Metric | undefined {
  const metrics = new Set(settings.terms.flatMap(({ metric }) => metric ?? []));
  return metrics.size === 1 ? [...metrics][0] : undefined;
}

/** Some of the represented elements, as objectives sum over them. */
export function demandRowsOf(
  { rows, attributes }: Elements,
  { weights, within }: ObjectiveSettings,
): WeightedRows {
  if (!weights && !within) return rows;
  return {
    ...rows,
    weights: weights && attributes[weights.attribute],
    groups: within && attributes[within.ofRows],
  };
}
