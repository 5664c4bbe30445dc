// The pairs between vectors that lie below the rows' caps. The screen's lower bounds rule out most
// pairs, and the rest are measured in float64, so none is missed. One part of the demand is in
// memory at a time.
import {
  BoundCache,
  BYTES_PER_CODE,
  DemandState,
  GROUP_ROWS,
  Measurement,
  QuantizedRows,
  type Vectors,
} from "@greedi/kernels";
import { type Elements, positions, take } from "../elements.ts";
import type { Demand } from "../geometry/demand.ts";
import { PairDistances } from "../geometry/pair-distances.ts";
import type { Space } from "../geometry/space.ts";
import { sum } from "../oracle.ts";
import { type PairSource, type PairVisitor, roomForPairs } from "./pair-source.ts";

/** The most candidates that are screened at once, and their share of the free memory. */
const MOST_BATCH = 256;
const BATCH_SHARE = 1 / 4;
/** Turning a cap into a distance rounds, and must not lose a pair. */
const CUTOFF_MARGIN = 1 + 8 * Number.EPSILON;

function batchSize({ space, slots, scratchBytes }: PairDistances): number {
  const bytesEach = BYTES_PER_CODE * slots + 2 * QuantizedRows.bytesPerRow(space.width);
  const fitting = (BATCH_SHARE * (space.arena.available - scratchBytes)) / bytesEach;
  return GROUP_ROWS * Math.max(1, Math.floor(Math.min(MOST_BATCH, fitting) / GROUP_ROWS));
}

export class VectorPairs implements PairSource {
  readonly #space: Space;
  readonly #candidates: Elements;
  readonly #demand: Demand;
  readonly #scale: number;
  readonly #cutoffs?: (vectors: Vectors) => Float64Array;

  /** A loss is `scale` × weight × distance. For `cutoffs`, see `RowRule`. */
  constructor(
    space: Space,
    candidates: Elements,
    demand: Demand,
    scale: number,
    cutoffs?: (vectors: Vectors) => Float64Array,
  ) {
    this.#space = space;
    this.#candidates = candidates;
    this.#demand = demand.filter(({ count }) => count > 0);
    this.#scale = scale;
    this.#cutoffs = cutoffs;
  }

  unserved(): Float64Array {
    const space = this.#space;
    const losses = new Float64Array(sum(this.#demand.map(({ count }) => count)));
    let at = 0;
    for (const part of this.#demand) {
      const rows = part.load();
      const cutoffs = space.arena.scoped(() => this.#cutoffs?.(space.load(rows)));
      for (let row = 0; row < rows.count; row++) {
        const weight = this.#scale * part.weight * (rows.weights?.[row] ?? 1);
        losses[at++] = weight * (cutoffs?.[row] ?? space.maxDistance);
      }
    }
    return losses;
  }

  scan(candidates: Uint32Array, caps: Float64Array, visit: PairVisitor): void {
    if (candidates.length === 0) return;
    const isAll = candidates.length === this.#candidates.rows.count;
    const { rows } = isAll ? this.#candidates : take(this.#candidates, candidates);
    let firstRow = 0;
    for (const part of this.#demand) {
      this.#space.arena.scoped(() => {
        const pairs = new PairDistances(this.#space, rows, [part]);
        this.#scanPart(pairs, firstRow, caps, (place, found) => visit(candidates[place], found));
      });
      firstRow += part.count;
    }
  }

  #scanPart(pairs: PairDistances, firstRow: number, caps: Float64Array, visit: PairVisitor): void {
    const { arena } = this.#space;
    const { slots } = pairs;
    const { count } = pairs.candidates;
    const weights = pairs.weights.map((weight) => this.#scale * pairs.weightUnit * weight);
    const state = new DemandState(arena, pairs.weights, pairs.screenPerDistance, false);
    const cutoffs = weights.map((weight, slot) =>
      weight > 0 ? (CUTOFF_MARGIN * caps[firstRow + slot]) / weight : 0,
    );
    state.restore(cutoffs, new Int32Array(slots));
    const cache = new BoundCache(arena, state, count, 1);
    const measurement = new Measurement(arena, slots);
    const found = roomForPairs(slots);
    const batch = batchSize(pairs);
    const matrix = arena.reserve(batch * BYTES_PER_CODE * slots);
    for (let first = 0; first < count; first += batch) {
      const chosen = positions(Math.min(batch, count - first), first);
      pairs.screen(matrix, chosen);
      for (const candidate of chosen) {
        cache.rowAt[candidate] = matrix + BYTES_PER_CODE * slots * (candidate - first);
        cache.list(candidate, measurement);
        if (measurement.count === 0) continue;
        pairs.measure(candidate, measurement);
        found.count = 0;
        for (let entry = 0; entry < measurement.count; entry++) {
          const slot = measurement.slotAt(entry);
          const loss = weights[slot] * measurement.distances[entry];
          if (!(loss < caps[firstRow + slot])) continue;
          found.rows[found.count] = firstRow + slot;
          found.losses[found.count++] = loss;
        }
        visit(candidate, found);
      }
    }
  }
}
