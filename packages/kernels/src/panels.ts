import type { Arena } from "./arena.ts";
import type { Vectors } from "./vectors.ts";

/** The frame that rows are quantized in. It decides how tight the screen's bounds are, never whether they hold. */
export interface Frame {
  /** An arena point amid the rows. */
  center: Float64Array;
  /** Multiplies all lengths, to bring them into the range of the screen's codes. */
  zoom: number;
  /** Added to the squared distances of a zero row, once for each such row of a pair. */
  lift: number;
}

export function roundUp(count: number, multiple: number): number {
  return Math.ceil(count / multiple) * multiple;
}

/** Rows rounded to 16 bits and interleaved in eights, as assembly/quantize.ts describes. */
export class Panels {
  readonly count: number;
  readonly frame: Frame;
  readonly panelBytes: number;
  readonly address: number;
  readonly #arena: Arena;

  static bytesPerRow(width: number): number {
    return 8 + 2 * roundUp(width, 2);
  }

  /** The rows of these parts, each of which starts a new panel. */
  static countOf(parts: Vectors[]): number {
    return parts.reduce((rows, part) => roundUp(rows, 8) + part.count, 0);
  }

  static of(arena: Arena, vectors: Vectors, frame: Frame): Panels {
    return new Panels(arena, vectors.count, frame).refill([vectors]);
  }

  /** Room for rows, which `refill` puts in. */
  constructor(arena: Arena, count: number, frame: Frame, address?: number) {
    this.count = count;
    this.frame = frame;
    this.panelBytes = 8 * Panels.bytesPerRow(frame.center.length);
    this.address = address ?? arena.reserve(Math.ceil(count / 8) * this.panelBytes);
    this.#arena = arena;
  }

  /** The panels of these parts, written over this one's memory. They must fit. */
  refill(parts: Vectors[]): Panels {
    const { center, zoom, lift } = this.frame;
    let { address } = this;
    for (const part of parts) {
      this.#arena.kernels.quantize(part.address, center.byteOffset, zoom, lift, address);
      address += Math.ceil(part.count / 8) * this.panelBytes;
    }
    return new Panels(this.#arena, Panels.countOf(parts), this.frame, this.address);
  }

  /** A copy of the given rows. */
  gather(rows: ArrayLike<number>): Panels {
    const arena = this.#arena;
    const gathered = new Panels(arena, rows.length, this.frame);
    arena.scoped(() => {
      const list = arena.copy(Uint32Array.from(rows));
      arena.kernels.gather(this.address, list, rows.length, this.panelBytes, gathered.address);
    });
    return gathered;
  }
}
