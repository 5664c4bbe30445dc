import type { Arena } from "./arena.ts";
import { GROUP_ROWS, roundUp } from "./groups.ts";
import type { Vectors } from "./vectors.ts";

/** How rows are quantized. It decides how tight the screen's bounds are, never if they hold. */
export interface Quantization {
  /** An arena point amid the rows. */
  center: Float64Array;
  /** Multiplies all lengths, to bring them into the range of the screen's codes. */
  lengthScale: number;
  /** Added to the squared distances of a zero row, once for each such row of a pair. */
  zeroPenalty: number;
}

/** A row's scale and offset. */
const TERM_BYTES = 2 * Float32Array.BYTES_PER_ELEMENT;
/** The most of the free memory that a copy may take merely to save time. */
const SPARE_SHARE = 1 / 4;

/** Rows rounded to 16 bits for the screen, as assembly/quantize.ts describes. */
export class QuantizedRows {
  readonly count: number;
  readonly quantization: Quantization;
  readonly groupBytes: number;
  readonly address: number;
  readonly #arena: Arena;
  /** The address of the copy that `speedUpGathering` made. */
  #ungrouped?: number;

  static bytesPerRow(width: number): number {
    return TERM_BYTES + Int16Array.BYTES_PER_ELEMENT * roundUp(width, 2);
  }

  static bytesFor(count: number, width: number): number {
    return roundUp(count, GROUP_ROWS) * QuantizedRows.bytesPerRow(width);
  }

  /** The rows of these parts, each of which starts a new group. */
  static countOf(parts: Vectors[]): number {
    return parts.reduce((rows, part) => roundUp(rows, GROUP_ROWS) + part.count, 0);
  }

  static of(arena: Arena, vectors: Vectors, quantization: Quantization): QuantizedRows {
    return new QuantizedRows(arena, vectors.count, quantization).refill([vectors]);
  }

  /** Room for rows, which `refill` puts in. */
  constructor(arena: Arena, count: number, quantization: Quantization, address?: number) {
    const width = quantization.center.length;
    this.count = count;
    this.quantization = quantization;
    this.groupBytes = QuantizedRows.bytesFor(GROUP_ROWS, width);
    this.address = address ?? arena.reserve(QuantizedRows.bytesFor(count, width));
    this.#arena = arena;
  }

  /** The quantized rows of these parts, written over this one's memory. They must fit. */
  refill(parts: Vectors[]): QuantizedRows {
    const { kernels } = this.#arena;
    const { lengthScale, zeroPenalty } = this.quantization;
    const center = this.quantization.center.byteOffset;
    let groups = this.address;
    for (const { address, count, width } of parts) {
      kernels.clearPadding(groups, this.groupBytes, count);
      const areBytes = kernels.quantizeBytes(address, center, lengthScale, groups);
      if (!areBytes) kernels.quantizeFloats(address, center, lengthScale, zeroPenalty, groups);
      groups += QuantizedRows.bytesFor(count, width);
    }
    const count = QuantizedRows.countOf(parts);
    return new QuantizedRows(this.#arena, count, this.quantization, this.address);
  }

  /** Keeps a copy from which rows are gathered several times sooner, if there is room to spare. */
  speedUpGathering(): void {
    const arena = this.#arena;
    const bytes = (this.count * this.groupBytes) / GROUP_ROWS;
    if (bytes > SPARE_SHARE * arena.available) return;
    this.#ungrouped = arena.reserve(bytes);
    arena.kernels.ungroup(this.address, this.count, this.groupBytes, this.#ungrouped);
  }

  /** The given rows, which must be in ascending order. They are copied only if they must be. */
  some(rows: Uint32Array): QuantizedRows {
    const [first] = rows;
    const areWholeGroups = first % GROUP_ROWS === 0 && rows.at(-1) === first + rows.length - 1;
    if (!areWholeGroups) return this.gather(rows);
    const address = this.address + (first / GROUP_ROWS) * this.groupBytes;
    return new QuantizedRows(this.#arena, rows.length, this.quantization, address);
  }

  /** A copy of the given rows. */
  gather(rows: ArrayLike<number>): QuantizedRows {
    const arena = this.#arena;
    const gathered = new QuantizedRows(arena, rows.length, this.quantization);
    arena.scoped(() => {
      const list = arena.copy(rows instanceof Uint32Array ? rows : Uint32Array.from(rows));
      const gather = this.#ungrouped ? arena.kernels.gatherUngrouped : arena.kernels.gather;
      gather(this.#ungrouped ?? this.address, list, rows.length, this.groupBytes, gathered.address);
    });
    return gathered;
  }
}
