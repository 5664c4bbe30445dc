// Greedy on near pairs. With k picks among n candidates, a row is nearly always served by one of
// its n/k or so nearest, and no other pair matters. Mappers list those, and one reducer runs Greedy
// on the lists of all the rows.
import { sum } from "@greedi/core";
import { breadthOf } from "../breadth.ts";
import type { CellLayout, JobSpec } from "../spec.ts";
import { rankingSuffix } from "../tasks/choose-by-lists.ts";
import type { Scope } from "../tasks/workspace.ts";
import { type Plan, round, single } from "./rounds.ts";
import type { Attempt, Search } from "./search.ts";
import { topUp } from "./top-up.ts";

export function* neighbours(spec: JobSpec, scope: Scope): Plan<Search> {
  const { sizes } = (spec.cells as CellLayout).demand;
  const breadth = breadthOf({
    candidates: spec.n,
    rows: sum(sizes),
    blockRows: Math.max(...sizes),
    picks: (scope.k ?? spec.expectedPicks) + spec.initial.length,
    memory: spec.memory,
  });
  const works = sizes.map((_, block) => ({ ...breadth, block }));
  const listed = yield* round("search", "mapper", "listNearest", works);
  const lists = listed.map(({ blob, summary }) => ({ blob, ...summary }));
  const chosen = yield* single("reduce", "chooseByLists", { ...scope, lists });

  const finalists: Attempt[] = [];
  for (const [ranking, { picks, stop }] of chosen.summary.entries()) {
    const attempt = { blob: chosen.blob + rankingSuffix(ranking), picks, stop, ranking };
    // An element with no gain on the lists may yet have one on all the rows.
    finalists.push(yield* topUp(spec, scope, attempt));
  }
  return { finalists };
}
