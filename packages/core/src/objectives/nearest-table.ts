// Facility location where a candidate's distances come as a list: read from a matrix, or worked out
// from sparse rows. Every gain is exact, and costs one pass over that list.

import { ExactSum } from "@greedi/kernels";
import type { Clustering, Clusters, Oracle } from "../oracle.ts";
import { sumClusters } from "./clusters.ts";

/** One candidate's distances. It may be reused by the next call. */
export interface DistanceList {
  distances: ArrayLike<number>;
  /** The row that each distance is to, if not to every row in order. It serves no other row. */
  rows?: ArrayLike<number>;
}

/** The distances from candidates to the rows that they may serve. */
export interface DistanceTable {
  rowCount: number;
  /** Default: 1 for each row. */
  weights?: Float64Array;
  /** What a row counts for until a pick serves it. No distance is larger. */
  maxDistance: number;
  from(candidate: number): DistanceList;
}

const NO_OWNER = -1;

export class NearestTableOracle implements Oracle, Clustering {
  readonly clustering: Clustering = this;
  readonly #table: DistanceTable;
  readonly #scale: number;
  /** For each row: the distance to its nearest pick, and the number of that pick. */
  readonly #nearest: Float64Array;
  readonly #owners: Int32Array;
  #picks = 0;

  /** `scale` multiplies the sum over the rows. */
  constructor(table: DistanceTable, scale: number) {
    this.#table = table;
    this.#scale = scale;
    this.#nearest = new Float64Array(table.rowCount);
    this.#owners = new Int32Array(table.rowCount);
    this.reset();
  }

  gain(candidate: number): number {
    const { distances, rows } = this.#table.from(candidate);
    const { weights } = this.#table;
    const nearest = this.#nearest;
    const total = new ExactSum();
    for (let entry = 0; entry < distances.length; entry++) {
      const row = rows ? rows[entry] : entry;
      const fall = nearest[row] - distances[entry];
      if (fall > 0) total.add(weights ? weights[row] * fall : fall);
    }
    return this.#scale * total.value;
  }

  firstLoss(candidate: number): number | undefined {
    if (this.#picks > 0) return undefined;
    this.add(candidate);
    const loss = this.deficit();
    this.reset();
    return loss;
  }

  add(candidate: number): void {
    const { distances, rows } = this.#table.from(candidate);
    for (let entry = 0; entry < distances.length; entry++) {
      const row = rows ? rows[entry] : entry;
      if (distances[entry] >= this.#nearest[row] && this.#owners[row] !== NO_OWNER) continue;
      this.#nearest[row] = distances[entry];
      this.#owners[row] = this.#picks;
    }
    this.#picks++;
  }

  reset(): void {
    this.#nearest.fill(this.#table.maxDistance);
    this.#owners.fill(NO_OWNER);
    this.#picks = 0;
  }

  save(): () => void {
    const nearest = this.#nearest.slice();
    const owners = this.#owners.slice();
    const picks = this.#picks;
    return () => {
      this.#nearest.set(nearest);
      this.#owners.set(owners);
      this.#picks = picks;
    };
  }

  deficit(): number {
    return this.#scale * this.clusters(0, 0).distance;
  }

  clusters(first: number, count: number): Clusters {
    const { weights } = this.#table;
    const unserved = this.#owners.filter((owner) => owner === NO_OWNER).length;
    const owners = this.#owners.slice();
    return { ...sumClusters(owners, this.#nearest, weights, first, count), unserved };
  }

  distances(): Float64Array {
    return this.#nearest.slice();
  }
}
