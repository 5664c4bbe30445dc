import {
  type ColumnRequest,
  type CostBucket,
  constraintColumns,
  type InputSummary,
  type Plugin,
} from "@greedi/core";
import type { JobInput } from "../job.ts";
import type { JobOptions } from "../options.ts";

/** Buckets are about 9% wide, which is enough to tell how many picks a budget allows. */
const BUCKETS_PER_DOUBLING = 8;

function request(name: string | undefined, type: ColumnRequest["type"]): ColumnRequest[] {
  return name === undefined ? [] : [{ name, type }];
}

/** The columns that the job reads of the rows that it represents. */
export function demandColumns({ weights, within }: JobOptions): ColumnRequest[] {
  return [...request(weights, "cost"), ...request(within, "label")];
}

/** The columns of the input that the job reads beside its features. */
export function inputColumns({ options, represent }: JobInput, plugins: Plugin[]): ColumnRequest[] {
  const { partition } = options;
  return [
    // Plugins find a column by its name alone, so theirs come first.
    ...plugins.flatMap(({ columns = {} }) =>
      Object.entries(columns).map(([name, type]) => ({ name, type })),
    ),
    ...constraintColumns(options),
    ...request(typeof partition === "object" ? partition.column : undefined, "label"),
    ...request(options.cost, "cost"),
    ...request(options.scores, "number"),
    ...request(options.within, "label"),
    ...request(options.initialWhere?.column, "label"),
    ...(represent ? [] : demandColumns(options)),
  ];
}

/** Turns the requested columns into the elements' attributes, and sums up what they hold. */
export class Columns implements InputSummary {
  readonly requests: ColumnRequest[] = [];
  count = 0;
  /** One dictionary serves all the label columns, so that plugins can compare across them. */
  readonly #codes: Map<string, number>;
  readonly #ranges: { least: number; most: number }[];
  /** For each column, by label code or by the logarithm of the cost. */
  readonly #buckets: Map<number, CostBucket>[];

  /** Labels get the same codes as in `sibling`, the columns of another file. */
  constructor(wanted: ColumnRequest[], sibling?: Columns) {
    this.#codes = sibling ? sibling.#codes : new Map();
    for (const request of wanted) {
      if (this.attributeOf(request.name, request.type) < 0) this.requests.push(request);
    }
    this.#buckets = this.requests.map(() => new Map());
    this.#ranges = this.requests.map(() => ({ least: Infinity, most: -Infinity }));
  }

  attributeOf(name: string, type: ColumnRequest["type"]): number {
    return this.requests.findIndex((request) => request.name === name && request.type === type);
  }

  /** Takes the columns of one batch of `count` elements. */
  encode(columns: (string[] | Float64Array)[], count: number): Float64Array[] {
    this.count += count;
    return this.#withCodes(columns, count).map((values, attribute) => {
      const { type } = this.requests[attribute];
      if (type === "number") {
        const range = this.#ranges[attribute];
        for (const value of values) {
          range.least = Math.min(range.least, value);
          range.most = Math.max(range.most, value);
        }
        return values;
      }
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

  labelOf(code: number): string {
    return [...this.#codes.keys()][code];
  }

  /** The least and the most of a column of numbers. */
  rangeOf(attribute: number): { least: number; most: number } {
    return this.#ranges[attribute];
  }

  groupSizes(attribute: number): Map<number, number> {
    return new Map(Array.from(this.#buckets[attribute], ([code, { count }]) => [code, count]));
  }

  costBuckets(attribute: number): CostBucket[] {
    return [...this.#buckets[attribute]].sort(([a], [b]) => a - b).map(([, bucket]) => bucket);
  }

  /** A notice for each label column that has empty cells. */
  emptyLabelNotices(except?: string): string[] {
    const empty = this.codeOf("") ?? -1;
    return this.requests.flatMap(({ name, type }, attribute) => {
      const count =
        type === "label" && name !== except && this.#buckets[attribute].get(empty)?.count;
      return count
        ? `${count} elements have no value in column "${name}": they count as one group`
        : [];
    });
  }

  /** Labels get their codes row by row, so that those do not depend on where a batch ends. */
  #withCodes(columns: (string[] | Float64Array)[], count: number): Float64Array[] {
    const coded = columns.map((column) =>
      Array.isArray(column) ? new Float64Array(count) : column,
    );
    for (let row = 0; row < count; row++) {
      for (let attribute = 0; attribute < columns.length; attribute++) {
        const cell = columns[attribute][row];
        if (typeof cell === "string") coded[attribute][row] = this.#register(cell);
      }
    }
    return coded;
  }

  #register(label: string): number {
    const code = this.#codes.get(label) ?? this.#codes.size;
    if (code === this.#codes.size) this.#codes.set(label, code);
    return code;
  }
}
