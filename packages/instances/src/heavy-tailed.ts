import { packSets, type SetInstance } from "./instance.ts";
import { RandomSource } from "./random-source.ts";

export interface HeavyTailedOptions {
  rows: number;
  items: number;
  /**
   * The mean number of draws for a set. Repeated items count once, so sets are somewhat smaller.
   */
  draws: number;
  /** The standard deviation of the logarithm of the number of draws. */
  spread: number;
  seed: number;
}

/** Bounds the memory of one set, however far out in the tail it lies. */
const MAX_DRAWS = 2 ** 24;

/**
 * Sets like click streams and baskets: log-normal sizes, and items whose popularity follows Zipf's
 * law.
 */
export function heavyTailedInstance({
  rows,
  items,
  draws,
  spread,
  seed,
}: HeavyTailedOptions): SetInstance {
  function* sets(): Generator<Uint32Array> {
    const random = new RandomSource(seed, "heavy-tailed");
    const median = draws * Math.exp(-(spread ** 2) / 2);
    let drawn = new Uint32Array(0);
    for (let row = 0; row < rows; row++) {
      const size = Math.min(
        MAX_DRAWS,
        Math.max(1, Math.round(median * Math.exp(spread * random.normal()))),
      );
      if (size > drawn.length) drawn = new Uint32Array(size);
      for (let i = 0; i < size; i++) drawn[i] = random.rank(items);
      yield withoutRepeats(drawn.subarray(0, size).sort());
    }
  }
  return { count: rows, width: items, chunks: () => packSets(items, sets()) };
}

function withoutRepeats(sorted: Uint32Array): Uint32Array {
  let kept = 1;
  for (let i = 1; i < sorted.length; i++)
    if (sorted[i] !== sorted[kept - 1]) sorted[kept++] = sorted[i];
  return kept === sorted.length ? sorted : sorted.subarray(0, kept);
}
