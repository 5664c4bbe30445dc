import type { Arena } from "./arena.ts";
import type { Vectors } from "./vectors.ts";

/** The frame that rows are quantized in. It decides how tight the screen's bounds are, never whether they hold. */
export interface Frame {
  /** An arena point amid the rows. */
  center: Float64Array;
  /** Multiplies all lengths, to keep their squares well inside float32's range. */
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
  readonly panelBytes: number;
  readonly address: number;
  readonly #arena: Arena;

  static bytesPerRow(width: number): number {
    return 8 + 2 * roundUp(width, 2);
  }

  /** Each part starts a new panel. */
  static of(arena: Arena, parts: Vectors[], { center, zoom, lift }: Frame): Panels {
    const count = parts.reduce((rows, part) => roundUp(rows, 8) + part.count, 0);
    const panels = new Panels(arena, count, 8 * Panels.bytesPerRow(center.length));
    let { address } = panels;
    for (const part of parts) {
      arena.kernels.quantize(part.address, center.byteOffset, zoom, lift, address);
      address += Math.ceil(part.count / 8) * panels.panelBytes;
    }
    return panels;
  }

  private constructor(arena: Arena, count: number, panelBytes: number) {
    this.count = count;
    this.panelBytes = panelBytes;
    this.address = arena.reserve(Math.ceil(count / 8) * panelBytes);
    this.#arena = arena;
  }

  /** A copy of the given rows. */
  gather(rows: ArrayLike<number>): Panels {
    const gathered = new Panels(this.#arena, rows.length, this.panelBytes);
    const arena = this.#arena;
    arena.scoped(() => {
      const list = arena.copy(Uint32Array.from(rows));
      arena.kernels.gather(this.address, list, rows.length, this.panelBytes, gathered.address);
    });
    return gathered;
  }
}
