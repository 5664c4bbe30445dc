import type { DenseRows } from "@greedi/core";
import { chunkSizes, type VectorInstance } from "./instance.ts";
import { RandomSource } from "./random-source.ts";

/**
 * The paper's square matrix of independent similarities, uniform in [0, 100). It is not symmetric.
 */
export function similarityInstance({ rows, seed }: { rows: number; seed: number }): VectorInstance {
  function* chunks(): Generator<DenseRows> {
    const random = new RandomSource(seed, "similarities");
    for (const count of chunkSizes(rows, rows)) {
      yield { kind: "dense", count, width: rows, values: scaleTo100(random.words(count * rows)) };
    }
  }
  return { count: rows, width: rows, type: "f32", chunks };
}

function scaleTo100(words: Uint32Array): Float32Array {
  const values = new Float32Array(words.length);
  // With more than 24 bits, the largest values would round up to 100.
  for (let i = 0; i < words.length; i++) values[i] = (words[i] >>> 8) * (100 / 2 ** 24);
  return values;
}
