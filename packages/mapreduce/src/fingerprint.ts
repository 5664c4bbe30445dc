// A short hash of the picked rows and their indices. A result carries it, so that a file can later
// be checked to have those same rows in those same places, at no cost to reading the input.
//
// Each value that is not zero is hashed with its row and column, and the hashes are added up. So
// the order in which rows are added does not matter, and neither does the file's encoding: dense
// or sparse, bytes or floats. It guards against mistakes, not against forgery.
import { type Elements, type Rows, rowEnd } from "@greedi/core";

const HALVES = [0x243f6a88, 0x13198a2e];

/** Stirs a 32-bit word into a hash, with the multipliers of MurmurHash3's last step. */
function stir(hash: number, word: number): number {
  let mixed = Math.imul(hash ^ word, 0x85ebca6b);
  mixed = Math.imul(mixed ^ (mixed >>> 13), 0xc2b2ae35);
  return mixed ^ (mixed >>> 16);
}

export class Fingerprint {
  /** Two independent sums, each modulo 2 to the 32. */
  readonly #sums = new Uint32Array(HALVES.length);
  readonly #value = new Float64Array(1);
  readonly #words = new Int32Array(this.#value.buffer);

  /** Adds one of these rows, which has this index in the whole input. */
  add(rows: Rows, row: number, index: number): void {
    const start = rowEnd(rows, row - 1);
    const end = rowEnd(rows, row);
    for (const [half, seed] of HALVES.entries()) {
      const rowHash = stir(seed, index);
      for (let at = start; at < end; at++) {
        this.#value[0] = rows.values?.[at] ?? 1;
        if (this.#value[0] === 0) continue;
        const column = rows.kind === "dense" ? at - start : rows.items[at];
        this.#sums[half] += stir(stir(stir(rowHash, column), this.#words[0]), this.#words[1]);
      }
    }
  }

  toString(): string {
    return Array.from(this.#sums, (sum) => sum.toString(16).padStart(8, "0")).join("");
  }
}

export function fingerprintOf({ rows, index }: Elements): string {
  const fingerprint = new Fingerprint();
  for (let row = 0; row < rows.count; row++) fingerprint.add(rows, row, index[row]);
  return fingerprint.toString();
}
