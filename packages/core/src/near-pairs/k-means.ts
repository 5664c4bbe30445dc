import { roundUp } from "@greedi/kernels";
import { ClusterCenters } from "../geometry/centers.ts";
import type { Space } from "../geometry/space.ts";
import { type Rows, sliceRows } from "../rows.ts";
import { nearestCenters } from "./divide.ts";
import { Queries } from "./queries.ts";

/** Rows go by in slices that stay in the processor's cache, unless the centres are more. */
const SLICE_VALUES = 2 ** 18;
const SLICE_ROWS_PER_CENTER = 8;

/** What some rows add to each cluster. */
export interface ClusterSums {
  /** As `ClusterCenters` has them. */
  offsets: Float64Array;
  sizes: Float64Array;
}

/** Lloyd's algorithm in pieces, so that tasks can share a step out. */
export class KMeans {
  /** The number of centres that may move, which are the first. */
  readonly movable: number;
  readonly sums: ClusterSums;
  readonly #space: Space;
  readonly #clusters: ClusterCenters;
  /** One point after the other. */
  readonly #centers: Float64Array;

  constructor(space: Space, start: Rows, movable: number) {
    const { arena, width } = space;
    this.movable = movable;
    this.#space = space;
    this.#clusters = new ClusterCenters(space, movable);
    this.sums = { offsets: this.#clusters.sums, sizes: new Float64Array(movable) };
    this.#centers = arena.point(start.count * width);
    arena.scoped(() => {
      const vectors = space.load(start);
      const point = arena.point(width);
      for (let center = 0; center < start.count; center++) {
        vectors.decode(center, point);
        this.#centers.set(point, center * width);
      }
    });
  }

  addRows(rows: Rows): void {
    this.#assign(rows, (slice, owners) => {
      this.#clusters.add(slice, owners);
      for (const owner of owners) if (owner >= 0) this.sums.sizes[owner]++;
    });
  }

  addSums({ offsets, sizes }: ClusterSums): void {
    for (let place = 0; place < offsets.length; place++) this.sums.offsets[place] += offsets[place];
    for (let place = 0; place < sizes.length; place++) this.sums.sizes[place] += sizes[place];
  }

  /** Moves each centre that has rows to their mean, and empties the sums. */
  moveCenters(): void {
    const { width } = this.#space;
    const { offsets, sizes } = this.sums;
    const stride = roundUp(width, 2);
    this.#clusters.settle(sizes);
    for (const [center, size] of sizes.entries()) {
      const mean = offsets.subarray(center * stride, center * stride + width);
      if (size > 0) this.#centers.set(mean, center * width);
    }
    offsets.fill(0);
    sizes.fill(0);
  }

  /** Each row's nearest centre, or -1 if that cannot move, and its squared distance to it. */
  nearest(rows: Rows): { owners: Int32Array; distances: Float64Array } {
    const space = this.#space;
    const all = { owners: new Int32Array(rows.count), distances: new Float64Array(rows.count) };
    this.#assign(rows, (slice, owners, first) => {
      const clusters = { points: this.#centers, stride: space.width, owners };
      all.owners.set(owners, first);
      all.distances.set(space.load(slice).distancesToOwn(clusters, space.zeroPenalty), first);
    });
    return all;
  }

  #assign(rows: Rows, use: (slice: Rows, owners: Int32Array, first: number) => void): void {
    const space = this.#space;
    const step = Math.ceil(
      Math.max(SLICE_VALUES / space.width, SLICE_ROWS_PER_CENTER * this.movable),
    );
    for (let first = 0; first < rows.count; first += step) {
      const slice = sliceRows(rows, first, Math.min(rows.count, first + step));
      space.arena.scoped(() => {
        const owners = nearestCenters(new Queries(space, slice), this.#centers);
        for (let row = 0; row < owners.length; row++) {
          if (owners[row] >= this.movable) owners[row] = -1;
        }
        use(slice, owners, first);
      });
    }
  }
}
