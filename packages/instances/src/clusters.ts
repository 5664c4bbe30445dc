import { type DenseRows, UsageError } from "@greedi/core";
import { chunkSizes, type VectorInstance } from "./instance.ts";
import { RandomSource } from "./random-source.ts";

export interface ClusterOptions {
  rows: number;
  dimensions: number;
  clusters: number;
  /** The standard deviation of a coordinate within a cluster. That of the centres is 1. */
  spread: number;
  /** `u8` stores 128 + 32x, rounded and clipped to a byte. */
  type: "f32" | "u8";
  seed: number;
}

const MAX_CENTRE_VALUES = 2 ** 27;
const SCALES = {
  f32: { Values: Float32Array, offset: 0, unit: 1 },
  u8: { Values: Uint8ClampedArray, offset: 128, unit: 32 },
};

/** Normal clusters around normal centres, in random order, with sizes that follow Zipf's law. */
export function clusterInstance({
  rows,
  dimensions,
  clusters,
  spread,
  type,
  seed,
}: ClusterOptions): VectorInstance {
  if (clusters * dimensions > MAX_CENTRE_VALUES) {
    throw new UsageError(
      `--clusters times --dimensions must be at most ${MAX_CENTRE_VALUES}: the centres stay in memory`,
    );
  }

  function* chunks(): Generator<DenseRows> {
    const random = new RandomSource(seed, "clusters");
    const { Values, offset, unit } = SCALES[type];
    const centres = new Float32Array(clusters * dimensions).map(
      () => offset + unit * random.normal(),
    );
    const noise = noiseTable(random, unit * spread);
    for (const count of chunkSizes(rows, dimensions)) {
      const values = new Values(count * dimensions);
      const draws = new Uint16Array(random.words(Math.ceil(values.length / 2)).buffer);
      for (let at = 0; at < values.length; at += dimensions) {
        const centre = random.rank(clusters) * dimensions;
        for (let j = 0; j < dimensions; j++)
          values[at + j] = centres[centre + j] + noise[draws[at + j]];
      }
      yield {
        kind: "dense",
        count,
        width: dimensions,
        values: values instanceof Float32Array ? values : new Uint8Array(values.buffer),
      };
    }
  }

  return { count: rows, width: dimensions, type, chunks };
}

/**
 * Normal values to look up by 16 random bits, which is many times faster than drawing each. Their
 * mean is 0.
 */
function noiseTable(random: RandomSource, deviation: number): Float32Array {
  const table = new Float32Array(2 ** 16);
  for (let i = 0; i < table.length; i += 2) {
    table[i] = deviation * random.normal();
    table[i + 1] = -table[i];
  }
  return table;
}
