import { packSets, type SetInstance } from "./instance.ts";

export interface HardInstance extends SetInstance {
  /** With this many picks, the optimum covers every item. */
  k: number;
  /** The number of machines in the adversarial partition. */
  machines: number;
}

/**
 * The paper's hard instance for GreeDi, on ℓ² + ℓ³ items in blocks of ℓ. Machine 0 holds the first
 * ℓ blocks, O_j. Each of ℓ² further machines holds a block of its own and ℓ decoys: O_j and that
 * block's j-th item. A decoy is one item larger than the block, so Greedy takes the decoys and the
 * block never reaches the reducer.
 */
export function hardInstance(ell: number): HardInstance {
  const machines = ell ** 2 + 1;
  const width = ell ** 2 + ell ** 3;
  const block = (position: number): number[] =>
    Array.from({ length: ell }, (_, i) => position * ell + i);

  function* sets(): Generator<number[]> {
    for (let j = 0; j < ell; j++) yield block(j);
    for (let machine = 1; machine < machines; machine++) {
      const own = block(ell + machine - 1);
      yield own;
      for (let j = 0; j < ell; j++) yield [...block(j), own[j]];
    }
  }

  return {
    count: ell + (machines - 1) * (ell + 1),
    width,
    k: ell + ell ** 2,
    machines,
    groups: { column: "machine", of: (index) => Math.floor((index + 1) / (ell + 1)) },
    chunks: () => packSets(width, sets()),
  };
}
