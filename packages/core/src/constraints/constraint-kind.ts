import type { ColumnRequest } from "../dataset.ts";
import type { Elements } from "../elements.ts";
import type { Option } from "../options/option.ts";
import type { NewConstraint } from "./constraint.ts";

/** Some costs of about the same size. */
export interface CostBucket {
  count: number;
  total: number;
}

/** What is known of the input once it is read. An `attribute` is a requested column's position. */
export interface InputSummary {
  readonly count: number;
  attributeOf(column: string, type: ColumnRequest["type"]): number;
  /** The number that stands for a label, if any element has that label. */
  codeOf(label: string): number | undefined;
  /** The number of elements with each label, by its code, in order of first appearance. */
  groupSizes(attribute: number): Map<number, number>;
  /** A histogram of a cost column, the cheapest bucket first. */
  costBuckets(attribute: number): CostBucket[];
}

/** What a constraint may use in a task. */
export interface ConstraintContext {
  candidates: Elements;
  /** The most picks, if that is limited. */
  k?: number;
  /** Returns the distance between two candidates, where the objective has a metric. */
  measureDistances?(): (a: number, b: number) => number;
}

/**
 * A built-in constraint, from its flag to its test of a candidate. `Given` is what the user gives,
 * and `Limit` is the plain JSON that a job stores.
 */
export interface ConstraintKind<Given = unknown, Limit = unknown> extends Option<Given> {
  columns?(given: Given): ColumnRequest[];
  resolve(given: Given, input: InputSummary, notice: (message: string) => void): Limit;
  /** About the most picks that it allows. */
  mostPicks?(limit: Limit, input: InputSummary): number;
  /** The number of matroids that it is the intersection of, for the guarantees, if it is one. */
  matroids?(limit: Limit): number;
  create(limit: Limit, context: ConstraintContext): NewConstraint[];
}
