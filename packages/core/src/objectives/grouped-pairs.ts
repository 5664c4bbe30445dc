import type { Elements } from "../elements.ts";
import { type PairSource, roomForPairs } from "../serving/pair-source.ts";
import type { ObjectiveContext } from "./objective.ts";

/** Under `--within`, only the pairs whose candidate and row are of one group. Otherwise all. */
export function withinOwnGroups(
  source: PairSource,
  { attributes }: Elements,
  { demand, settings: { within } }: ObjectiveContext,
): PairSource {
  if (!within) return source;
  const candidateGroups = attributes[within.attribute];
  const rowGroups = demand.flatMap(({ count, load }) =>
    count > 0 ? [...(load().groups as Float64Array)] : [],
  );
  const kept = roomForPairs(rowGroups.length);
  return {
    isWhole: source.isWhole,
    unserved: () => source.unserved(),
    scan: (candidates, caps, visit) =>
      source.scan(candidates, caps, (candidate, { count, rows, losses }) => {
        kept.count = 0;
        for (let entry = 0; entry < count; entry++) {
          if (rowGroups[rows[entry]] !== candidateGroups[candidate]) continue;
          kept.rows[kept.count] = rows[entry];
          kept.losses[kept.count++] = losses[entry];
        }
        visit(candidate, kept);
      }),
  };
}
