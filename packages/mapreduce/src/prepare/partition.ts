import { deriveSeed } from "@greedi/core";
import type { Keying } from "../reading/key.ts";
import type { LoadedJob } from "./load.ts";

/** A random part is larger than the mean by this many deviations less than once in 30,000 times. */
const DEVIATIONS = 4;

function groupsOf({
  job,
  columns,
}: LoadedJob): { place: number; sizes: Map<number, number> } | undefined {
  const { partition } = job.options;
  if (typeof partition !== "object") return undefined;
  const place = columns.attributeOf(partition.column, "label");
  return { place, sizes: columns.groupSizes(place) };
}

/**
 * The number of shards, if the options settle it. More shards than elements would only add empty
 * ones.
 */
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

export function shardKeying(loaded: LoadedJob, shards: number): Keying {
  const { algorithm, partition, seed = 0 } = loaded.job.options;
  if (algorithm !== "greedi") return { by: "hash", derivedSeed: deriveSeed(seed, "shard") };
  const groups = groupsOf(loaded);
  if (groups) {
    const codes = [...groups.sizes.keys()];
    const parts = new Uint32Array(codes.reduce((most, code) => Math.max(most, code + 1), 0));
    for (const [group, code] of codes.entries()) parts[code] = group % shards;
    return { by: "label", attribute: groups.place, parts };
  }
  const { count } = loaded.input;
  return partition === "round-robin" ? { by: "round-robin" } : { by: "block", count };
}
