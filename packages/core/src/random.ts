function scramble(bits: number): number {
  let x = Math.imul(bits ^ (bits >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return (x ^ (x >>> 16)) >>> 0;
}

/**
 * A 32-bit seed of its own for each purpose, so that no two uses of the user's seed are correlated.
 */
export function deriveSeed(seed: number, purpose: string): number {
  let state = 0x9e3779b9;
  for (const character of `${seed}/${purpose}`) state = scramble(state + character.charCodeAt(0));
  return state;
}

/** A uniform number in [0, 1) that depends on a derived seed and a counter alone. */
export function uniformAt(derivedSeed: number, counter: number): number {
  return scramble(scramble(counter ^ derivedSeed) + derivedSeed) / 2 ** 32;
}

/** A repeatable stream of uniform numbers in [0, 1). Its period is 2³². */
export function randomStream(seed: number, purpose: string): () => number {
  const derivedSeed = deriveSeed(seed, purpose);
  let counter = 0;
  return () => uniformAt(derivedSeed, counter++);
}
