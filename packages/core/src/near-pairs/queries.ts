// Every search for near pairs compares some rows that it holds, its queries, with targets that go
// by: the centres of cells, or the rows of one cell. Here the queries are rounded once, and then
// screened against any targets in bounded memory. All distances here are squared Euclidean ones
// between the space's vectors, since every metric rises with those.
import {
  BYTES_PER_CODE,
  ExactDistances,
  GROUP_ROWS,
  LIST_ENTRY_BYTES,
  type Matrix,
  Measurement,
  type Quantization,
  QuantizedRows,
  roundUp,
  screen,
  Vectors,
} from "@greedi/kernels";
import type { Space } from "../geometry/space.ts";
import type { Rows } from "../rows.ts";

/** The codes of one screening stay in the second-level cache. */
const MATRIX_BYTES = 2 ** 19;
/** But fewer rows than this at a time would not keep the screen busy. */
const FEWEST_ROWS = 24;
/** And the copy of the rows that are screened together stays this small. */
const COPY_BYTES = 2 ** 19;

const WORDS_PER_ENTRY = LIST_ENTRY_BYTES / Uint32Array.BYTES_PER_ELEMENT;

/** Is given a row's number, and the address of its codes. */
export type CodesVisitor = (row: number, codes: number) => void;

/** Is given the numbers of some rows, and a matrix with a row of codes for each. */
type MatrixVisitor = (rows: Uint32Array, matrix: Matrix) => void;

function rowByRow(visit: CodesVisitor): MatrixVisitor {
  return (rows, { address, stride }) => {
    for (let place = 0; place < rows.length; place++) {
      visit(rows[place], address + BYTES_PER_CODE * stride * place);
    }
  };
}

/** Points of the space, one after the other, as vectors that need no more normalizing. */
export function loadPoints(space: Space, points: Float64Array): Vectors {
  return new Vectors(space.arena, points, space.width, {});
}

export class Queries {
  readonly space: Space;
  readonly vectors: Vectors;
  /** What the screen reports for a squared distance of 1. */
  readonly screenPerSquare: number;
  readonly #quantization: Quantization;
  readonly #quantized: QuantizedRows;
  readonly #exact: ExactDistances;

  /** The screen is sharpest near `center`. Default: a point amid the rows. */
  constructor(space: Space, rows: Rows, center?: Float64Array) {
    const { arena, zeroPenalty } = space;
    this.space = space;
    this.vectors = space.load(rows);
    this.#quantization = space.quantizationAround(this.vectors);
    if (center) this.#quantization.center.set(center);
    this.screenPerSquare = this.#quantization.lengthScale ** 2;
    this.#quantized = this.quantize(this.vectors);
    this.#exact = new ExactDistances(arena, this.vectors, {
      form: "squared",
      scale: 1,
      zeroPenalty,
    });
  }

  get count(): number {
    return this.vectors.count;
  }

  /** For queries of which scattered ones will be screened again and again. */
  speedUpGathering(): void {
    this.#quantized.speedUpGathering();
  }

  quantize(targets: Vectors): QuantizedRows {
    return QuantizedRows.of(this.space.arena, targets, this.#quantization);
  }

  /** No pair at this squared distance or less has a higher code. */
  highestCode(squared: number): number {
    return this.space.arena.kernels.highestCodeFor(squared * this.screenPerSquare);
  }

  /** Visits the chosen queries, which must be in ascending order, each with its codes for all the targets. */
  screen(chosen: Uint32Array, targets: QuantizedRows, visit: CodesVisitor): void {
    this.#screen(this.#quantized, chosen, targets, rowByRow(visit));
  }

  /**
   * The same, but it skips a query if all its codes are above their own limits, which lie at an
   * address and may fall meanwhile. The limits are padded to whole groups.
   */
  screenBelow(
    chosen: Uint32Array,
    targets: QuantizedRows,
    limits: number,
    visit: CodesVisitor,
  ): void {
    const { kernels } = this.space.arena;
    this.#screen(this.#quantized, chosen, targets, (rows, { address, stride }) => {
      for (let place = 0; ; place++) {
        place = kernels.firstRowAtMost(address, stride, place, rows.length, limits);
        if (place === rows.length) return;
        visit(rows[place], address + BYTES_PER_CODE * stride * place);
      }
    });
  }

  /** The same for the chosen targets, each with its codes for all the queries. */
  screenFrom(targets: QuantizedRows, chosen: Uint32Array, visit: CodesVisitor): void {
    this.#screen(targets, chosen, this.#quantized, rowByRow(visit));
  }

  /** Fills in the exact squared distances from a query to the listed targets. */
  measure(query: number, targets: Vectors, measurement: Measurement): void {
    this.#exact.setCandidate(query);
    this.#exact.measure(targets, 0, measurement, 0);
  }

  #screen(from: QuantizedRows, chosen: Uint32Array, to: QuantizedRows, visit: MatrixVisitor): void {
    const { arena, width } = this.space;
    const stride = roundUp(to.count, GROUP_ROWS);
    const fitting = Math.min(
      MATRIX_BYTES / (BYTES_PER_CODE * stride),
      COPY_BYTES / QuantizedRows.bytesPerRow(width),
    );
    const step = roundUp(Math.min(chosen.length, Math.max(FEWEST_ROWS, fitting)), GROUP_ROWS);
    for (let first = 0; first < chosen.length; first += step) {
      arena.scoped(() => {
        const some = chosen.subarray(first, first + step);
        const address = arena.reserve(BYTES_PER_CODE * stride * step);
        arena.scoped(() => screen(arena, from.some(some), to, "squared", { address, stride }));
        visit(some, { address, stride });
      });
    }
  }
}

/** The places in a row of codes that pass a limit, and room for their exact distances. */
export class Shortlist extends Measurement {
  readonly #space: Space;

  constructor(space: Space, most: number) {
    super(space.arena, most);
    this.#space = space;
  }

  /** Lists the places from `first` up to `end` with a code of at most `limit`. */
  fill(codes: number, first: number, end: number, limit: number): void {
    const { kernels } = this.#space.arena;
    this.count = kernels.listAtMost(codes, first, end, limit, this.listAt);
  }

  /** Lists the places whose codes are at most their own limits, which lie at an address. */
  fillByOwnLimits(codes: number, count: number, limits: number): void {
    const { kernels } = this.#space.arena;
    this.count = kernels.listAtMostOwn(codes, count, limits, this.listAt);
  }

  /** Once they are measured: drops the entries whose exact distances are above the limit. */
  keepAtMost(limit: number): void {
    const { list, distances, count } = this;
    let kept = 0;
    for (let entry = 0; entry < count; entry++) {
      list[WORDS_PER_ENTRY * kept] = list[WORDS_PER_ENTRY * entry];
      distances[kept] = distances[entry];
      if (distances[entry] <= limit) kept++;
    }
    this.count = kept;
  }

  places(): Uint32Array {
    const places = new Uint32Array(this.count);
    for (let entry = 0; entry < places.length; entry++) places[entry] = this.slotAt(entry);
    return places;
  }
}
