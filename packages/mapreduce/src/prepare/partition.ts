import { deriveSeed, type Elements, uniformAt } from "@greedi/core";
import type { LoadedJob } from "./load.ts";

/** The part that each element goes to. */
export type Keyer = (elements: Elements) => Uint32Array;

/** A random part is larger than the mean by this many deviations less than once in 30,000 times. */
const DEVIATIONS = 4;

/** Uniform and independent, as the proof needs, and a function of the seed and the index alone. */
export function randomKeyer(seed: number, purpose: string, parts: number): Keyer {
  const derived = deriveSeed(seed, purpose);
  return ({ index }) => {
    const keys = new Uint32Array(index.length);
    for (let row = 0; row < keys.length; row++) keys[row] = uniformAt(derived, index[row]) * parts;
    return keys;
  };
}

function groupsOf({
  job,
  columns,
}: LoadedJob): { place: number; sizes: Map<number, number> } | undefined {
  const { partition } = job.options;
  if (typeof partition !== "object") return undefined;
  const place = columns.attributeOf(partition.column, "label");
  return { place, sizes: columns.groupSizes(place) };
}

/** The number of shards, if the options settle it. More shards than elements would only add empty ones. */
export function namedShards(loaded: LoadedJob): number | undefined {
  const { algorithm, shards } = loaded.job.options;
  if (algorithm === "greedy") return 1;
  const groups = groupsOf(loaded)?.sizes.size;
  return shards === undefined ? groups : Math.min(shards, groups ?? loaded.input.count);
}

export function largestShard(loaded: LoadedJob, shards: number): number {
  const { count } = loaded.input;
  const groups = groupsOf(loaded);
  if (groups) {
    const sizes = new Float64Array(shards);
    for (const [group, size] of [...groups.sizes.values()].entries()) sizes[group % shards] += size;
    return sizes.reduce((most, size) => Math.max(most, size));
  }
  const spread =
    loaded.job.options.algorithm === "greedi" ? 0 : DEVIATIONS * Math.sqrt(count / shards);
  return Math.min(count, Math.ceil(count / shards + spread));
}

export function shardKeyer(loaded: LoadedJob, shards: number): Keyer {
  const { algorithm, partition, seed = 0 } = loaded.job.options;
  if (algorithm !== "greedi") return randomKeyer(seed, "shard", shards);
  const groups = groupsOf(loaded);
  if (groups) {
    const shardOf = new Map([...groups.sizes.keys()].map((code, group) => [code, group % shards]));
    return ({ attributes }) =>
      Uint32Array.from(attributes[groups.place], (code) => shardOf.get(code) as number);
  }
  const { count } = loaded.input;
  return ({ index }) =>
    index.map((i) => (partition === "round-robin" ? i % shards : (i * shards) / count));
}
