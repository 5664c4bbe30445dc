import { type Cipher, createCipheriv, createHash } from "node:crypto";

const BUFFERED_WORDS = 4096;

/**
 * Repeatable random numbers from AES in counter mode. One generated file can take more than the 2³²
 * numbers that core's `randomStream` has, and AES gives gigabytes a second.
 */
export class RandomSource {
  readonly #cipher: Cipher;
  #buffered: Uint32Array = new Uint32Array(0);
  #next = 0;

  constructor(seed: number, purpose: string) {
    const digest = createHash("sha256").update(`${seed}/${purpose}`).digest();
    this.#cipher = createCipheriv("aes-128-ctr", digest.subarray(0, 16), digest.subarray(16));
  }

  /** Uniform 32-bit integers. */
  words(count: number): Uint32Array {
    const words = new Uint32Array(count);
    const bytes = new Uint8Array(words.buffer);
    bytes.set(this.#cipher.update(bytes));
    return words;
  }

  /** Uniform in (0, 1). */
  uniform(): number {
    if (this.#next === this.#buffered.length) {
      this.#buffered = this.words(BUFFERED_WORDS);
      this.#next = 0;
    }
    return (this.#buffered[this.#next++] + 0.5) / 2 ** 32;
  }

  /** Standard normal, by Box and Muller's method. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /**
   * A rank below `count`, as in Zipf's law: r comes up in proportion to log(1 + 1/(r + 1)), or
   * about 1/(r + 1).
   */
  rank(count: number): number {
    return Math.floor(Math.exp(this.uniform() * Math.log(count + 1))) - 1;
  }
}
