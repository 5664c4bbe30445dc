// The caps below which pairs are listed. A row's cap is its loss to its second-nearest pick, or to
// a farther one, so a swap is valued truly and yet few pairs are below the caps.
import type { PairSource } from "./pair-source.ts";

/** Each scan of the picks is this many times as large as the last, whose caps it can use. */
const SCAN_GROWTH = 4;

export interface Service {
  /** Each row's loss to its nearest pick. */
  nearest: Float64Array;
  /** The same to the pick of the rank asked for, or its loss without any if that is less. */
  caps: Float64Array;
}

/** `unserved` is each row's loss without these picks. The nearest pick has the rank 1. */
export function serviceBy(
  source: PairSource,
  picks: number[],
  unserved: Float64Array,
  rank: number,
): Service {
  // Level i holds each row's loss to the pick of rank i + 1.
  const levels = Array.from({ length: rank }, () => unserved.slice());
  for (let done = 0, size = rank; done < picks.length; done += size, size *= SCAN_GROWTH) {
    const some = Uint32Array.from(picks.slice(done, done + size)).sort();
    source.scan(some, levels[rank - 1].slice(), (_, { count, rows, losses }) => {
      for (let entry = 0; entry < count; entry++) {
        const row = rows[entry];
        let loss = losses[entry];
        for (const level of levels) {
          const displaced = Math.max(loss, level[row]);
          level[row] = Math.min(loss, level[row]);
          loss = displaced;
        }
      }
    });
  }
  return { nearest: levels[0], caps: levels[rank - 1] };
}
