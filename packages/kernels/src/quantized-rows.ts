import type { Arena } from "./arena.ts";
import type { Vectors } from "./vectors.ts";

/** How rows are quantized. It decides how tight the screen's bounds are, never whether they hold. */
export interface Quantization {
  /** An arena point amid the rows. */
  center: Float64Array;
  /** Multiplies all lengths, to bring them into the range of the screen's codes. */
  lengthScale: number;
  /** Added to the squared distances of a zero row, once for each such row of a pair. */
  zeroPenalty: number;
}

/** Rows are interleaved in groups of this many. */
export const GROUP_ROWS = 8;

export function roundUp(count: number, multiple: number): number {
  return Math.ceil(count / multiple) * multiple;
}

/** Rows rounded to 16 bits and interleaved in eights, as assembly/quantize.ts describes. */
export class QuantizedRows {
  readonly count: number;
  readonly quantization: Quantization;
  readonly groupBytes: number;
  readonly address: number;
  readonly #arena: Arena;

  static bytesPerRow(width: number): number {
    return 8 + 2 * roundUp(width, 2);
  }

  static bytesFor(count: number, width: number): number {
    return roundUp(count, GROUP_ROWS) * QuantizedRows.bytesPerRow(width);
  }

  /** The rows of these parts, each of which starts a new group. */
  static countOf(parts: Vectors[]): number {
    return parts.reduce((rows, part) => roundUp(rows, 8) + part.count, 0);
  }

  static of(arena: Arena, vectors: Vectors, quantization: Quantization): QuantizedRows {
    return new QuantizedRows(arena, vectors.count, quantization).refill([vectors]);
  }

  /** Room for rows, which `refill` puts in. */
  constructor(arena: Arena, count: number, quantization: Quantization, address?: number) {
    this.count = count;
    this.quantization = quantization;
    this.groupBytes = 8 * QuantizedRows.bytesPerRow(quantization.center.length);
    this.address = address ?? arena.reserve(Math.ceil(count / 8) * this.groupBytes);
    this.#arena = arena;
  }

  /** The quantized rows of these parts, written over this one's memory. They must fit. */
  refill(parts: Vectors[]): QuantizedRows {
    const { center, lengthScale, zeroPenalty } = this.quantization;
    let { address } = this;
    for (const part of parts) {
      this.#arena.kernels.quantize(
        part.address,
        center.byteOffset,
        lengthScale,
        zeroPenalty,
        address,
      );
      address += Math.ceil(part.count / 8) * this.groupBytes;
    }
    return new QuantizedRows(
      this.#arena,
      QuantizedRows.countOf(parts),
      this.quantization,
      this.address,
    );
  }

  /** A copy of the given rows. */
  gather(rows: ArrayLike<number>): QuantizedRows {
    const arena = this.#arena;
    const gathered = new QuantizedRows(arena, rows.length, this.quantization);
    arena.scoped(() => {
      const list = arena.copy(Uint32Array.from(rows));
      arena.kernels.gather(this.address, list, rows.length, this.groupBytes, gathered.address);
    });
    return gathered;
  }
}
