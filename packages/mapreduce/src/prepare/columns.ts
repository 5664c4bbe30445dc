import { type ColumnRequest, type Limits, type Plugin, spendable, sum } from "@greedi/core";
import type { JobOptions } from "../options.ts";

/** Costs are tallied in buckets about 9% wide, which is enough to tell how many picks a budget allows. */
const BUCKETS_PER_DOUBLING = 8;

interface Bucket {
  count: number;
  total: number;
}

/** The columns that constraints, plugins and the partition use, and what is in them. */
export class Columns {
  readonly requests: ColumnRequest[] = [];
  readonly #options: JobOptions;
  /** One dictionary serves all the label columns, so that plugins can compare across them. */
  readonly #codes = new Map<string, number>();
  /** For each column, by label code or by the logarithm of the cost. */
  readonly #buckets: Map<number, Bucket>[];

  constructor(options: JobOptions, plugins: Plugin[]) {
    const { quotas = [], budgets = [], partition } = options;
    const wanted: ColumnRequest[] = [
      // Plugins find a column by its name alone, so theirs come first.
      ...plugins.flatMap(({ columns = {} }) =>
        Object.entries(columns).map(([name, type]) => ({ name, type })),
      ),
      ...quotas.map(({ column }) => ({ name: column, type: "label" as const })),
      ...budgets.map(({ column }) => ({ name: column, type: "cost" as const })),
      ...(typeof partition === "object"
        ? [{ name: partition.column, type: "label" as const }]
        : []),
    ];
    for (const request of wanted)
      if (this.placeOf(request.name, request.type) < 0) this.requests.push(request);
    this.#options = options;
    this.#buckets = this.requests.map(() => new Map());
  }

  placeOf(name: string, type: ColumnRequest["type"]): number {
    return this.requests.findIndex((request) => request.name === name && request.type === type);
  }

  /** Turns one batch's columns into attributes. */
  encode(columns: (string[] | Float64Array)[]): Float64Array[] {
    return columns.map((column, place) => {
      const { type } = this.requests[place];
      const values = Array.isArray(column)
        ? Float64Array.from(column, (label) => this.#codeOf(label))
        : column;
      if (type === "number") return values;
      const buckets = this.#buckets[place];
      for (const value of values) {
        const key = type === "label" ? value : Math.floor(BUCKETS_PER_DOUBLING * Math.log2(value));
        const bucket = buckets.get(key) ?? { count: 0, total: 0 };
        if (bucket.count++ === 0) buckets.set(key, bucket);
        bucket.total += value;
      }
      return values;
    });
  }

  /** The size of each group of a label column, by its code, in order of first appearance. */
  groups(place: number): Map<number, number> {
    return new Map(Array.from(this.#buckets[place], ([code, { count }]) => [code, count]));
  }

  /** A quota for one value takes the place of its column's. */
  limits(onNotice?: (message: string) => void): Limits {
    const { k, quotas = [], budgets = [] } = this.#options;
    const perColumn = [...new Set(quotas.map(({ column }) => column))].map((column) => {
      const attribute = this.placeOf(column, "label");
      const sizeOf = (label: string): number | undefined =>
        this.#buckets[attribute].get(this.#codes.get(label) ?? -1)?.count;
      const limits = new Map<string | undefined, number>();
      for (const { value, limit } of quotas.filter((quota) => quota.column === column)) {
        limits.set(value?.trim(), Math.min(limit, limits.get(value?.trim()) ?? limit));
      }
      const except: [number, number][] = [];
      for (const [value, limit] of limits) {
        if (value === undefined) continue;
        if (sizeOf(value)) except.push([this.#codeOf(value), limit]);
        else
          onNotice?.(
            `no element has "${value}" in column "${column}", so that quota has no effect`,
          );
      }
      if (sizeOf(""))
        onNotice?.(
          `${sizeOf("")} elements have no value in column "${column}": they count as one group`,
        );
      return { attribute, each: limits.get(undefined), except };
    });
    return {
      k,
      quotas: perColumn,
      budgets: budgets.map(({ column, limit }) => ({
        attribute: this.placeOf(column, "cost"),
        limit,
      })),
    };
  }

  /** About the most picks that these limits allow. */
  mostPicks({ k, quotas, budgets }: Limits): number {
    const underQuotas = quotas.map(({ attribute, each, except }) => {
      const own = new Map(except);
      return sum(
        Array.from(this.groups(attribute), ([code, size]) =>
          Math.min(size, own.get(code) ?? each ?? size),
        ),
      );
    });
    const underBudgets = budgets.map(({ attribute, limit }) => {
      let left = spendable(limit);
      let picks = 0;
      for (const [, { count, total }] of [...this.#buckets[attribute]].sort(([a], [b]) => a - b)) {
        if (total > left) return picks + Math.floor((count * left) / total);
        left -= total;
        picks += count;
      }
      return picks;
    });
    return Math.min(k ?? Number.POSITIVE_INFINITY, ...underQuotas, ...underBudgets);
  }

  #codeOf(label: string): number {
    const code = this.#codes.get(label) ?? this.#codes.size;
    if (code === this.#codes.size) this.#codes.set(label, code);
    return code;
  }
}
