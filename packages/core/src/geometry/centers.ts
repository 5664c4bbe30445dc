import { roundUp } from "@greedi/kernels";
import type { Rows } from "../rows.ts";
import type { WeightedRows } from "./demand.ts";
import type { Space } from "./space.ts";

/**
 * The centres of clusters. Under squared distances, the member nearest to its cluster's centre is
 * the best one to stand for it; under the other metrics it is a good guess. A row's `owner` is its
 * cluster, or negative for none.
 */
export class ClusterCenters {
  /**
   * For each cluster, its members' weighted offsets from the mean of all rows, added up. Those of
   * several shards add up too.
   */
  readonly sums: Float64Array;
  readonly #space: Space;
  readonly #origin: Float64Array;
  /** The kernels work in pairs. */
  readonly #stride: number;

  constructor(space: Space, clusters: number) {
    this.#space = space;
    this.#stride = roundUp(space.width, 2);
    this.#origin = space.arena.point(space.width, space.extent.mean);
    this.sums = space.arena.point(clusters * this.#stride);
  }

  add(rows: WeightedRows, owners: Int32Array): void {
    const clusters = { points: this.sums, stride: this.#stride, owners };
    this.#space.arena.scoped(() =>
      this.#space.load(rows).addToOwn(clusters, this.#origin, rows.weights),
    );
  }

  /** Divides the sums by the clusters' weights, after which only `distances` is of use. */
  settle(weights: ArrayLike<number>): void {
    for (let cluster = 0; cluster < weights.length; cluster++) {
      const center = this.sums.byteOffset + this.sums.BYTES_PER_ELEMENT * this.#stride * cluster;
      this.#space.arena.kernels.toMean(
        center,
        this.#stride,
        weights[cluster] || 1,
        this.#origin.byteOffset,
      );
    }
  }

  /** Each row's squared distance to its own centre. */
  distances(rows: Rows, owners: Int32Array): Float64Array {
    const space = this.#space;
    const clusters = { points: this.sums, stride: this.#stride, owners };
    return space.arena.scoped(() => space.load(rows).distancesToOwn(clusters, space.zeroPenalty));
  }
}
