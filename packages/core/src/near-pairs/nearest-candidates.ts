// Each row's nearest candidates, approximately: a row looks only in the cells whose centres are
// nearest to it, and goes by the screen's distances.
import { NearestLists } from "@greedi/kernels";
import { type Elements, positions } from "../elements.ts";
import { sum } from "../oracle.ts";
import { membersOf } from "../rearrange.ts";
import type { CellMap, CellSource } from "./cell-map.ts";
import { loadPoints, type Queries } from "./queries.ts";

/** How far a search goes. */
export interface Breadth {
  /** How many candidates each row keeps. */
  neighbours: number;
  /** About how many it looks at. */
  seen: number;
}

/** For each cell, the queries that look in it. */
function visitorsByCell(queries: Queries, map: CellMap, seen: number): Uint32Array[] {
  const { space, count } = queries;
  const { arena } = space;
  const cells = map.sizes.length;
  const probes = Math.ceil((seen * cells) / sum(map.sizes));
  const everyone = positions(count);
  if (probes >= cells) return new Array(cells).fill(everyone);
  return arena.scoped(() => {
    const nearest = new NearestLists(arena, count, probes);
    const numbers = arena.copy(positions(cells));
    const centers = queries.quantize(loadPoints(space, map.centers));
    const probed = new Uint32Array(count * probes);
    queries.screen(everyone, centers, (query, codes) => {
      nearest.offer(query, codes, cells, numbers);
      probed.set(nearest.read(query), query * probes);
    });
    return membersOf(probed, cells).map((places) => places.map((place) => place / probes));
  });
}

/** The lists name candidates by their indices. They lie in the arena. */
export function nearestCandidates(
  queries: Queries,
  candidates: CellSource,
  { neighbours, seen }: Breadth,
): NearestLists {
  const { space } = queries;
  const { arena } = space;
  const visitors = visitorsByCell(queries, candidates.map, seen);
  const nearest = new NearestLists(arena, queries.count, neighbours);
  queries.speedUpGathering();

  function searchCell(some: Uint32Array, { rows, index }: Elements): void {
    const numbers = arena.copy(index);
    queries.screen(some, queries.quantize(space.load(rows)), (query, codes) =>
      nearest.offer(query, codes, rows.count, numbers),
    );
  }

  for (const [cell, some] of visitors.entries()) {
    if (some.length === 0) continue;
    candidates.withCell(cell, (members) => arena.scoped(() => searchCell(some, members)));
  }
  return nearest;
}
