import {
  type ColumnRequest,
  type CostBucket,
  constraintColumns,
  type InputSummary,
  type Plugin,
} from "@greedi/core";
import type { JobOptions } from "../options.ts";

/** Buckets are about 9% wide, which is enough to tell how many picks a budget allows. */
const BUCKETS_PER_DOUBLING = 8;

/** The columns of the input that the job reads beside its features. */
export function inputColumns(options: JobOptions, plugins: Plugin[]): ColumnRequest[] {
  const { partition, cost } = options;
  const ofPlugins = plugins.flatMap(({ columns = {} }) =>
    Object.entries(columns).map(([name, type]) => ({ name, type })),
  );
  const ofPartition: ColumnRequest[] =
    typeof partition === "object" ? [{ name: partition.column, type: "label" }] : [];
  const ofCost: ColumnRequest[] = cost === undefined ? [] : [{ name: cost, type: "cost" }];
  // Plugins find a column by its name alone, so theirs come first.
  return [...ofPlugins, ...constraintColumns(options), ...ofPartition, ...ofCost];
}

/** Turns the requested columns into the elements' attributes, and sums up what they hold. */
export class Columns implements InputSummary {
  readonly requests: ColumnRequest[] = [];
  count = 0;
  /** One dictionary serves all the label columns, so that plugins can compare across them. */
  readonly #codes = new Map<string, number>();
  /** For each column, by label code or by the logarithm of the cost. */
  readonly #buckets: Map<number, CostBucket>[];

  constructor(wanted: ColumnRequest[]) {
    for (const request of wanted) {
      if (this.attributeOf(request.name, request.type) < 0) this.requests.push(request);
    }
    this.#buckets = this.requests.map(() => new Map());
  }

  attributeOf(name: string, type: ColumnRequest["type"]): number {
    return this.requests.findIndex((request) => request.name === name && request.type === type);
  }

  /** Takes the columns of one batch of `count` elements. */
  encode(columns: (string[] | Float64Array)[], count: number): Float64Array[] {
    this.count += count;
    return columns.map((column, attribute) => {
      const { type } = this.requests[attribute];
      const values = Array.isArray(column)
        ? Float64Array.from(column, (label) => this.#register(label))
        : column;
      if (type === "number") return values;
      const buckets = this.#buckets[attribute];
      for (const value of values) {
        const key = type === "label" ? value : Math.floor(BUCKETS_PER_DOUBLING * Math.log2(value));
        const bucket = buckets.get(key) ?? { count: 0, total: 0 };
        if (bucket.count === 0) buckets.set(key, bucket);
        bucket.count++;
        bucket.total += value;
      }
      return values;
    });
  }

  codeOf(label: string): number | undefined {
    return this.#codes.get(label);
  }

  groupSizes(attribute: number): Map<number, number> {
    return new Map(Array.from(this.#buckets[attribute], ([code, { count }]) => [code, count]));
  }

  costBuckets(attribute: number): CostBucket[] {
    return [...this.#buckets[attribute]].sort(([a], [b]) => a - b).map(([, bucket]) => bucket);
  }

  /** A notice for each label column that has empty cells. */
  emptyLabelNotices(): string[] {
    const empty = this.codeOf("") ?? -1;
    return this.requests.flatMap(({ name, type }, attribute) => {
      const count = type === "label" && this.#buckets[attribute].get(empty)?.count;
      return count
        ? `${count} elements have no value in column "${name}": they count as one group`
        : [];
    });
  }

  #register(label: string): number {
    const code = this.#codes.get(label) ?? this.#codes.size;
    if (code === this.#codes.size) this.#codes.set(label, code);
    return code;
  }
}
