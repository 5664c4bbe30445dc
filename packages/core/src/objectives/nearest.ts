import type { Elements } from "../elements.ts";
import { DemandOracle, type RowRule } from "../geometry/demand-oracle.ts";
import { PairDistances } from "../geometry/pair-distances.ts";
import type { Space } from "../geometry/space.ts";
import type { Oracle } from "../oracle.ts";
import type { ObjectiveContext } from "./objective.ts";

/** The mean fall in each row's distance to its nearest pick, from the given cutoffs or else from the space's `maxDistance`. */
export function nearestOracle(
  space: Space,
  { rows }: Elements,
  context: ObjectiveContext,
  cutoffs?: RowRule["cutoffs"],
): Oracle {
  const pairs = new PairDistances(space, rows, context.demand);
  const oracle: DemandOracle & Oracle = new DemandOracle(pairs, {
    scale: space.similarityPerDistance / context.statistics.represented,
    cutoffs,
  });
  const { arena } = space;
  const { state } = oracle;
  const count = context.demand.reduce((total, part) => total + part.count, 0);
  /** Visits each block's first slot, and its range among the rows. */
  const eachBlock = (visit: (slot: number, start: number, end: number) => void): void => {
    let row = 0;
    for (const block of pairs.blocks) {
      visit(block.start, row, row + block.count);
      row += block.count;
    }
  };
  oracle.clustering = {
    clusters: (first, picks) =>
      arena.scoped(() => {
        const owners = arena.array<Int32Array>(Int32Array, count);
        const sizes = arena.point(picks);
        let distances = 0;
        eachBlock((slot, start, end) => {
          // Without picks, counting from one further leaves every row without an owner.
          distances += state.tally(
            slot,
            picks > 0 ? first : first + 1,
            owners.subarray(start, end),
            sizes,
          );
        });
        return {
          owners: owners.slice(),
          sizes: sizes.slice(),
          distance: distances,
        };
      }),
    distances() {
      const distances = new Float64Array(count);
      eachBlock((slot, start, end) =>
        distances.set(state.cutoff.subarray(slot, slot + end - start), start),
      );
      return distances;
    },
  };
  return oracle;
}
