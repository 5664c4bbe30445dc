import { GROUP_ROWS, type QuantizedRows, roundUp, type Vectors } from "@greedi/kernels";
import type { WeightedRows } from "../geometry/demand.ts";
import { takeRows } from "../rearrange.ts";
import { type Queries, Shortlist } from "./queries.ts";

const LOWEST_CODE = -(2 ** 15);

/** One cell's rows, and what serves them. */
export interface ServedCell {
  rows: WeightedRows;
  center: Float64Array;
  /** Each row's distance to its nearest pick. It starts as the distance before any pick. */
  distances: Float64Array;
  /** Each row's nearest pick, the earliest among equals. It is left alone where none is nearer. */
  owners: Int32Array;
}

/** Some rows of a cell, which picks are applied to in their order. It lives in the arena. */
export class Tier {
  readonly #picks: Queries;
  readonly #cell: ServedCell;
  /** The rows' positions in the cell. */
  readonly #members: Uint32Array;
  readonly #falls: Float64Array;
  readonly #vectors: Vectors;
  readonly #quantized: QuantizedRows;
  readonly #fromCenter: Float64Array;
  /** Each row's squared distance to its nearest pick, and the highest code that could beat it. */
  readonly #squares: Float64Array;
  readonly #limits: Int16Array;
  readonly #limitsAt: number;
  readonly #nearer: Shortlist;

  /** To each pick's entry of `falls` it adds how much that pick lowers the weighted distances. */
  constructor(picks: Queries, cell: ServedCell, members: Uint32Array, falls: Float64Array) {
    const { space } = picks;
    const { arena, rule } = space;
    const count = members.length;
    this.#picks = picks;
    this.#cell = cell;
    this.#members = members;
    this.#falls = falls;
    const isWhole = members.length === cell.rows.count && members.every((row, at) => row === at);
    this.#vectors = space.load(isWhole ? cell.rows : takeRows(cell.rows, members, arena));
    this.#quantized = picks.quantize(this.#vectors);
    const center = arena.point(space.width, cell.center);
    this.#fromCenter = this.#vectors.distancesTo(center).map(Math.sqrt);
    this.#squares = new Float64Array(count);
    this.#limits = arena.array<Int16Array>(Int16Array, roundUp(count, GROUP_ROWS));
    this.#limitsAt = this.#limits.fill(LOWEST_CODE).byteOffset;
    for (let row = 0; row < count; row++) {
      this.#squares[row] = rule.toSquared(cell.distances[members[row]]);
      this.#limits[row] = picks.highestCode(this.#squares[row]);
    }
    this.#nearer = new Shortlist(space, count);
  }

  /** No pick that is further than this from the cell's centre can serve any of the rows better. */
  reach(): number {
    let reach = 0;
    for (let row = 0; row < this.#squares.length; row++) {
      reach = Math.max(reach, this.#fromCenter[row] + Math.sqrt(this.#squares[row]));
    }
    return reach;
  }

  serve(chosen: Uint32Array): void {
    this.#picks.screenBelow(chosen, this.#quantized, this.#limitsAt, (pick, codes) =>
      this.#apply(pick, codes),
    );
  }

  #apply(pick: number, codes: number): void {
    const picks = this.#picks;
    const nearer = this.#nearer;
    const { rows, distances, owners } = this.#cell;
    nearer.fillByOwnLimits(codes, this.#members.length, this.#limitsAt);
    if (nearer.count === 0) return;
    picks.measure(pick, this.#vectors, nearer);
    for (let entry = 0; entry < nearer.count; entry++) {
      const row = nearer.slotAt(entry);
      const squared = nearer.distances[entry];
      if (squared >= this.#squares[row]) continue;
      const member = this.#members[row];
      const distance = picks.space.rule.fromSquared(squared);
      if (distance >= distances[member]) continue;
      this.#falls[pick] += (rows.weights?.[member] ?? 1) * (distances[member] - distance);
      distances[member] = distance;
      owners[member] = pick;
      this.#squares[row] = squared;
      this.#limits[row] = picks.highestCode(squared);
    }
  }
}
