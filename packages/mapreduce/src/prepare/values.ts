// Whether the data suits the objective.

import {
  InputError,
  type Metric,
  type Rows,
  UsageError,
  type WeightedObjective,
} from "@greedi/core";
import type { JobOptions } from "../options.ts";
import type { ValueRule } from "../reading/check.ts";
import type { InputBlocks } from "./input-blocks.ts";

/** Sums of squares of anything larger could overflow. */
const LARGEST_VALUE = 1e140;
const MATRIX_VALUES: Partial<Record<Metric, string>> = {
  precomputed: "similarities",
  distances: "distances",
};
const DEGREES = [
  { name: "latitude", most: 90 },
  { name: "longitude", most: 360 },
];

/** Refuses rows of the wrong kind. Any of a data set's rows will do, or none. */
export function checkKind(name: string, terms: WeightedObjective[], rows: Rows): void {
  for (const { metric } of terms) {
    if (metric === "haversine" && (rows.kind !== "dense" || rows.width !== 2)) {
      throw new UsageError(
        `${name}: has ${rows.width} features, but --metric haversine takes 2. ` +
          "Name them with --columns LATITUDE,LONGITUDE",
      );
    }
    if (metric === "distances" && !rows.values) {
      throw new UsageError(
        `${name}: holds sets, but --metric distances needs a number for each pair`,
      );
    }
  }
}

function rulesOf(terms: WeightedObjective[], { bytesPerValue }: InputBlocks): ValueRule[] {
  const rules: ValueRule[] = [];
  if (bytesPerValue === Float64Array.BYTES_PER_ELEMENT) {
    const why = `values must lie within ±${LARGEST_VALUE}. Scale them down`;
    rules.push({ low: -LARGEST_VALUE, high: LARGEST_VALUE, why });
  }
  for (const { objective, metric } of terms) {
    for (const [feature, { name, most }] of metric === "haversine" ? DEGREES.entries() : []) {
      const why = `a ${name} lies within ±${most}. The order is --columns LATITUDE,LONGITUDE`;
      rules.push({ low: -most, high: most, feature, why });
    }
    if (metric === "jaccard") {
      const why = "--metric jaccard needs sets, or values of 0 and 1";
      rules.push({ low: 0, high: 1, isWhole: true, why });
    }
    if (!objective.range) continue;
    const [low, high] = objective.range;
    const wanted = Number.isFinite(high) ? `from ${low} to ${high}` : `of ${low} or more`;
    const values = (metric && MATRIX_VALUES[metric]) ?? "values";
    rules.push({ low, high, why: `${objective.name} needs ${values} ${wanted}` });
  }
  return rules;
}

/** Refuses the first value that the objective cannot take. */
export async function checkValues(terms: WeightedObjective[], input: InputBlocks): Promise<void> {
  const rules = rulesOf(terms, input);
  if (rules.length === 0 || input.kind === "sets") return;
  const works = input.spans().map((span) => ({ span, rules }));
  for await (const fault of input.pass("measure", "check", works))
    if (fault) throw new InputError(`${input.name}: ${fault}`);
}

/** For the whole input, once it is read. */
export function checkShape(
  terms: WeightedObjective[],
  input: InputBlocks,
  represent?: InputBlocks,
): void {
  const square = terms.find(({ objective }) => objective.isSquare);
  if (square && input.width !== input.count) {
    throw new InputError(
      `${input.name}: has ${input.count} rows of ${input.width} values, but a precomputed ${square.name} needs a square matrix`,
    );
  }
  if (terms.some(({ objective }) => objective.metrics) && input.width === 0) {
    throw new InputError(`${input.name}: has no features to measure distances on`);
  }
  if (!represent) return;
  if (input.kind === "sets" || represent.kind === "sets") {
    throw new UsageError(
      `${(input.kind === "sets" ? input : represent).name}: holds sets, but --represent needs vectors`,
    );
  }
  // A sparse file need not mention its last columns.
  const narrower = input.width < represent.width ? input : represent;
  if (input.width !== represent.width && narrower.kind === "dense") {
    throw new InputError(
      `${represent.name}: has ${represent.width} features, but ${input.name} has ${input.width}`,
    );
  }
}

/** A matrix tells how far apart two picks are only if its columns are its rows. */
export function checkSpacing(
  { spacing }: JobOptions,
  terms: WeightedObjective[],
  input: InputBlocks,
): void {
  if (spacing === undefined || !terms.some(({ metric }) => metric === "distances")) return;
  if (input.kind === "dense" && input.width === input.count) return;
  throw new UsageError(
    `${input.name}: --spacing needs the distances between the elements themselves, as a full square matrix`,
  );
}
