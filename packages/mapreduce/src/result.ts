import type { Metric, Normalization } from "@greedi/core";
import type { Algorithm } from "./options.ts";

/** One chosen element. */
export interface SelectedElement {
  /** Its 0-based position among the input's data rows. */
  index: number;
  id?: string;
  /** What it added to the value of the picks before it, on the whole input. */
  gain: number;
  /** Clustering objectives: how many rows have it as their nearest pick. */
  clusterSize?: number;
  /** The total weight of those rows, where they have weights. */
  clusterWeight?: number;
}

/** What a selection is worth on the whole input. */
export interface Evaluation {
  /** The objective's value, `initial` elements included. */
  value: number;
  /** Where the objective has one: the mean distance to the nearest pick. */
  loss?: number;
  /** How many rows no pick can serve, if there are any. */
  unserved?: number;
  /** With `cost`: the picks' total in that column. */
  cost?: number;
  /** The value of the `initial` elements alone. */
  initialValue?: number;
  /**
   * The objective's parameters by their options' names, defaults included. Version 0.1 stored none.
   */
  parameters?: Record<string, number | string>;
  /** The picks' total in each budget's column. */
  spent?: Record<string, number>;
  /** In pick order. */
  selected: SelectedElement[];
}

/** One round of parallel tasks. */
export interface RoundReport {
  name: string;
  tasks: number;
  /** In milliseconds since 1970. */
  startedAt: number;
  seconds: number;
  bytesRead: number;
  bytesWritten: number;
}

/** A job's answer. It is plain JSON. */
export interface Result extends Evaluation {
  formatVersion: 1;
  /** `mixture` for a weighted sum. */
  objective: string;
  /** The weights of a mixture's terms. */
  mix?: Record<string, number>;
  metric?: Metric;
  normalize: Normalization;
  algorithm: Algorithm;
  /** The number of elements in the input. */
  n: number;
  shards: number;
  seed: number;
  /** The indices of the elements that the job started from, if any. */
  initial?: number[];
  /** Their ids, if the input has ids. */
  initialIds?: string[];
  /** The column of the input file that the ids come from. */
  idColumn?: string;
  /** No feasible selection is worth more. With a target: none that has no more picks. */
  upperBound?: number;
  /** `value / upperBound`: this answer is worth at least this fraction of the optimum. */
  certified?: number;
  /** With a `loss`: no feasible selection has a smaller loss. */
  lossLowerBound?: number;
  /** With a target and `cost`: no feasible selection reaches the target for less. */
  costLowerBound?: number;
  /** With a target and no `cost`: no feasible selection reaches it with fewer picks. */
  picksLowerBound?: number;
  /**
   * The fraction of the optimum that the algorithm reaches on any input, where a proof covers this
   * job.
   */
  guarantee?: { ratio: number; inExpectation: boolean };
  /** The loss is at most this many times the least possible on any input, where that is proven. */
  lossGuarantee?: number;
  /**
   * With `exact`: whether the picks were shown to be centralized Greedy's, and after how many map
   * rounds.
   */
  exact?: { proven: boolean; rounds: number };
  /** With a target: the value aimed at, the `targetLoss` if given, and whether it was reached. */
  target?: { value: number; loss?: number; reached: boolean };
  /** A hash of the picks' features and indices. A result of version 0.1 has none. */
  fingerprint?: string;
  rounds: RoundReport[];
  /** All the bytes that tasks read from the store. */
  bytesShuffled: number;
  /** The kernels of the process that finished the job. No other number depends on them. */
  kernel?: "avx512" | "avx2" | "wasm";
  /** Things to know about this answer, such as why it has fewer than k picks. */
  notices: string[];
  /** Reasons to think that this answers another question than was meant. Each names a flag. */
  warnings: string[];
}

/** What a job would do, for a dry run. Sizes and work are estimates. */
export interface JobPlan {
  objective: string;
  algorithm: Algorithm;
  n: number;
  /** Dimensions, or distinct items. */
  width: number;
  shards: number;
  /**
   * The rows that the last reducer scores on besides its candidates, for objectives that score on
   * rows.
   */
  reducerSample?: number;
  /** Levels of reducers: 0 for a centralized run, more than 1 for a tree. */
  treeDepth: number;
  memoryLimitBytes: number;
  /** The peak of the largest task. */
  taskBytes: number;
  /** What the store (Redis, a shared folder or the local spool) must hold. */
  storeBytes: number;
  /** Arithmetic operations over all tasks. */
  operations: number;
}

/** Where a running job stands. `total` is missing while it is unknown. */
export interface Progress {
  stage: string;
  done: number;
  total?: number;
}
