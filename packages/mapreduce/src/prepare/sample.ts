// The rows that reducers score on when there are too many to score on all.
import { type CostBucket, deriveSeed, randomStream, sum } from "@greedi/core";
import type { Draw } from "../reading/key.ts";
import type { LoadedJob } from "./load.ts";

/** A weighted sample has a random size. With a mean of this many, it is next to never empty. */
const FEWEST_WEIGHTED_ROWS = 32;

/** Exactly `size` of `count` indices, each subset equally likely (Floyd's algorithm). */
function uniformDraw(size: number, count: number, seed: number): Draw {
  const random = randomStream(seed, "sample");
  const drawn = new Set<number>();
  for (let last = count - size; last < count; last++) {
    const index = Math.floor(random() * (last + 1));
    drawn.add(drawn.has(index) ? last : index);
  }
  return { by: "index", indices: Uint32Array.from(drawn).sort() };
}

/** The weight from which a row is sure to be drawn, for a sample of about `size` rows. */
function certainWeight(size: number, buckets: CostBucket[]): number {
  let left = size;
  for (let end = buckets.length; end > 0; end--) {
    const { count, total } = buckets[end - 1];
    const threshold = sum(buckets.slice(0, end).map((bucket) => bucket.total)) / left;
    if (total / count < threshold || count >= left) return threshold;
    left -= count;
  }
  return 0;
}

/**
 * Where rows have weights, each is drawn with a chance in proportion to its weight, up to 1, and
 * its weight is divided by that chance. Sums over the sample are then right on average, and no
 * heavy row is left out.
 */
export function sampleDraw({ job, settings, rowColumns }: LoadedJob, size: number): Draw {
  const { seed = 0 } = job.options;
  if (!settings.weights) return uniformDraw(size, rowColumns.count, seed);
  const { attribute } = settings.weights;
  const buckets = rowColumns.costBuckets(attribute);
  const threshold = certainWeight(Math.max(size, FEWEST_WEIGHTED_ROWS), buckets);
  return { by: "weight", attribute, threshold, derivedSeed: deriveSeed(seed, "sample") };
}
