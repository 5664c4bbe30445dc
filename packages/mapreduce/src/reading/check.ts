import { type Rows, rowEnd } from "@greedi/core";
import { elementsOf, type Span } from "./blocks.ts";
import type { ReadingHost } from "./host.ts";

/** Values must lie from `low` to `high`. */
export interface ValueRule {
  low: number;
  high: number;
  /** Whether they must also be whole numbers. */
  isWhole?: boolean;
  /** The one feature of dense rows that the rule is about. Default: all. */
  feature?: number;
  /** Ends the sentence "... is 7, but". */
  why: string;
}

function firstOutside({ values, width }: Rows, rule: ValueRule): number {
  const { low, high, isWhole, feature } = rule;
  const step = feature === undefined ? 1 : width;
  for (let entry = feature ?? 0; values && entry < values.length; entry += step)
    if (values[entry] < low || values[entry] > high || (isWhole && values[entry] % 1 !== 0))
      return entry;
  return Infinity;
}

/** What is wrong with the span's first value that breaks a rule, or null. */
export async function check(
  host: ReadingHost,
  { span, rules }: { span: Span; rules: ValueRule[] },
): Promise<string | null> {
  for await (const { index, rows } of elementsOf(span, host)) {
    const firsts = rules.map((rule) => firstOutside(rows, rule));
    const entry = Math.min(...firsts);
    if (entry === Infinity) continue;
    let row = 0;
    while (rowEnd(rows, row) <= entry) row++;
    const feature = rows.kind === "dense" ? entry % rows.width : rows.items[entry];
    const { why } = rules[firsts.indexOf(entry)];
    return `element ${index[row]}, feature ${feature + 1} is ${rows.values?.[entry]}, but ${why}`;
  }
  return null;
}
