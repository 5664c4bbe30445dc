import { UsageError } from "../errors.ts";
import { sum } from "../oracle.ts";
import { randomStream } from "../random.ts";
import { pluginFault } from "./adapt.ts";
import type { ConstraintPlugin, ObjectivePlugin, Plugin, PluginElements } from "./plugin.ts";

/**
 * A few elements to try a plugin on: a dozen or two are plenty. Each list has one entry for each
 * element.
 */
export interface PluginSample {
  vectors?: ArrayLike<number>[];
  /** Of item numbers, from 0. */
  sets?: ArrayLike<number>[];
  attributes?: Record<string, (number | string)[]>;
}

const TRIALS = 200;
const TOLERANCE = 1e-9;

function viewOf({ vectors, sets, attributes = {} }: PluginSample): PluginElements {
  const labels = [...new Set(Object.values(attributes).flat())];
  const width = 1 + Math.max(0, ...(sets ?? []).flatMap((set) => Array.from(set)));
  const vector = (position: number): Float64Array => {
    if (vectors) return Float64Array.from(vectors[position]);
    const items = Array.from(sets?.[position] ?? []);
    return new Float64Array(width).map((_, item) => Number(items.includes(item)));
  };
  return {
    count: (vectors ?? sets ?? Object.values(attributes)[0] ?? []).length,
    index: (position) => position,
    vector,
    items: (position) =>
      Uint32Array.from(
        Array.from(vector(position)).flatMap((x, column) => (x === 0 ? [] : column)),
      ),
    attribute(column, position) {
      const value = attributes[column]?.[position];
      if (value === undefined)
        throw new UsageError(`the sample has no attribute "${column}" for element ${position}`);
      return typeof value === "string" ? labels.indexOf(value) : value;
    },
  };
}

function objectiveFault(
  plugin: ObjectivePlugin,
  view: PluginElements,
  order: number[],
  size: number,
): string | undefined {
  const gainsOf = (picks: number[]): number[] => {
    const state = plugin.create(view);
    return picks.map((pick) => {
      const gain = state.gain(pick);
      state.add(pick);
      return gain;
    });
  };
  const picks = order.slice(0, size);
  const gains = gainsOf(picks);
  if (!gains.every(Number.isFinite))
    return `adding [${picks}] gives gains of [${gains}], which must be finite`;
  const slack = TOLERANCE * sum(gains.map(Math.abs));
  if (plugin.monotone && gains.some((gain) => gain < -slack))
    return `it is not monotone: [${picks}] gains [${gains}]`;
  const backwards = sum(gainsOf(picks.toReversed()));
  if (Math.abs(backwards - sum(gains)) > slack) {
    return `its gains are not consistent: [${picks}] is worth ${sum(gains)} in that order and ${backwards} in reverse`;
  }
  const state = plugin.create(view);
  const last = picks[size - 1];
  const changesWhenAsked = `its gains are not consistent: asking for ${last}'s changes it`;
  let before = Number.POSITIVE_INFINITY;
  for (const [step, pick] of picks.entries()) {
    const gain = state.gain(last);
    if (Math.abs(state.gain(last) - gain) > slack) return changesWhenAsked;
    if (gain > before + slack) {
      return `it is not submodular: the gain of ${last} rises from ${before} to ${gain} after [${picks.slice(0, step)}]`;
    }
    before = gain;
    state.add(pick);
  }
  if (Math.abs(before - gains[size - 1]) > slack) return changesWhenAsked;
  return undefined;
}

function constraintFault(
  plugin: ConstraintPlugin,
  view: PluginElements,
  order: number[],
  size: number,
): string | undefined {
  const allowedOf = (wanted: number[]): number[] => {
    const state = plugin.create(view);
    return wanted.filter((pick) => {
      const isAllowed = state.allows(pick);
      if (isAllowed) state.add(pick);
      return isAllowed;
    });
  };
  const allowed = allowedOf(order);
  const subset = allowed.toReversed().slice(0, size);
  if (allowedOf(subset).length < subset.length)
    return `it is not hereditary: it allows [${allowed}] but not [${subset}]`;
  return undefined;
}

/**
 * Tries a plugin on random subsets of a sample, and throws a `UsageError` with a counterexample if
 * an objective is not submodular, not monotone as it claims, or worth different amounts in
 * different orders, or if a constraint is not hereditary. The subsets are the same on every run.
 * Passing is evidence, not proof.
 */
export function checkPlugin(plugin: Plugin, sample: PluginSample): void {
  const view = viewOf(sample);
  if (view.count < 2)
    throw new UsageError("checking a plugin takes a sample of at least 2 elements");
  const random = randomStream(0, "check");
  let fault = pluginFault(plugin);
  for (let trial = 0; trial < TRIALS && !fault; trial++) {
    const ranks = Array.from({ length: view.count }, random);
    const order = [...ranks.keys()].sort((a, b) => ranks[a] - ranks[b]);
    const size = 1 + Math.floor(random() * view.count);
    fault =
      plugin.kind === "objective"
        ? objectiveFault(plugin, view, order, size)
        : constraintFault(plugin, view, order, size);
  }
  if (fault) throw new UsageError(`plugin "${plugin.name}": ${fault}`);
}
