import type { Elements } from "../elements.ts";
import { DemandOracle, type RowRule } from "../geometry/demand-oracle.ts";
import { Field } from "../geometry/field.ts";
import type { Space } from "../geometry/space.ts";
import type { Oracle } from "../oracle.ts";
import type { ObjectiveContext } from "./objective.ts";

/** The mean fall in each row's gap to its nearest pick, from the given levels or else from the space's `far`. */
export function nearestOracle(
  space: Space,
  { rows }: Elements,
  context: ObjectiveContext,
  levels?: RowRule["levels"],
): Oracle {
  const field = new Field(space, rows, context.demand);
  const oracle: DemandOracle & Oracle = new DemandOracle(field, {
    scale: 1 / context.statistics.represented,
    levels,
  });
  const { arena, rule } = space;
  const { ledger } = oracle;
  const count = context.demand.reduce((total, part) => total + part.count, 0);
  /** Visits each block's first slot, and its range among the rows. */
  const eachBlock = (visit: (slot: number, start: number, end: number) => void): void => {
    let row = 0;
    for (const block of field.blocks) {
      visit(block.start, row, row + block.count);
      row += block.count;
    }
  };
  oracle.clustering = {
    clusters: (first, picks) =>
      arena.scoped(() => {
        const owners = arena.array<Int32Array>(Int32Array, count);
        const sizes = arena.point(picks);
        let gaps = 0;
        eachBlock((slot, start, end) => {
          // Without picks, counting from one further leaves every row without an owner.
          gaps += ledger.tally(
            slot,
            picks > 0 ? first : first + 1,
            owners.subarray(start, end),
            sizes,
          );
        });
        return {
          owners: owners.slice(),
          sizes: sizes.slice(),
          distance: gaps * rule.distancePerGap,
        };
      }),
    distances() {
      const gaps = new Float64Array(count);
      eachBlock((slot, start, end) =>
        gaps.set(ledger.level.subarray(slot, slot + end - start), start),
      );
      return gaps.map((gap) => gap * rule.distancePerGap);
    },
  };
  return oracle;
}
