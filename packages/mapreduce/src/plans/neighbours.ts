// Greedy on near pairs. With k picks among n candidates, a row is nearly always served by one of
// its n/k or so nearest, and no other pair matters. Mappers list those, and one reducer runs Greedy
// on the lists of all the rows.

import { sum } from "@greedi/core";
import { breadthOf } from "../breadth.ts";
import type { CellLayout, JobSpec } from "../spec.ts";
import { type ChooseWork, rankingSuffix } from "../tasks/choose-by-lists.ts";
import type { Scope } from "../tasks/workspace.ts";
import { sortBoth } from "./cells.ts";
import { moveByKMeans } from "./k-means.ts";
import { type Plan, round, single } from "./rounds.ts";
import type { Attempt, Search } from "./search.ts";
import { topUp } from "./top-up.ts";
import { under } from "./under.ts";

/** `rate` is the share of the cells' rows that got a list. */
function* listAll(spec: JobSpec, scope: Scope): Plan<{ lists: ChooseWork["lists"]; rate: number }> {
  const { candidates, demand } = spec.cells as CellLayout;
  const breadth = breadthOf({
    candidates: sum(candidates.sizes),
    rows: sum(demand.sizes),
    blockRows: Math.max(...demand.sizes),
    picks: (scope.k ?? spec.expectedPicks) + spec.initial.length,
    memory: spec.memory,
  });
  const works = demand.sizes.map((_, block) => ({ ...breadth, block }));
  const listed = yield* round("search", "mapper", "listNearest", works);
  return { lists: listed.map(({ blob, summary }) => ({ blob, ...summary })), rate: breadth.rate };
}

export function* neighbours(spec: JobSpec, scope: Scope): Plan<Search> {
  const cells = spec.cells ?? (yield* sortBoth(spec));
  const { lists, rate } = yield* under(spec, { cells }, (inCells) => listAll(inCells, scope));
  const chosen = yield* single("reduce", "chooseByLists", { ...scope, lists });

  const sampled = spec.nearPairs?.sampledShards;
  const finalists: Attempt[] = [];
  for (const [ranking, { picks, stop }] of chosen.summary.entries()) {
    const attempt = { blob: chosen.blob + rankingSuffix(ranking), picks, stop, ranking };
    // An element with no gain on the lists may yet have one on all the rows.
    const full = yield* topUp(spec, scope, attempt);
    finalists.push(sampled && full.picks > 0 ? yield* moveByKMeans(spec, full, sampled) : full);
  }
  return { finalists, mayMissRows: !spec.represent && (sampled !== undefined || rate < 1) };
}
