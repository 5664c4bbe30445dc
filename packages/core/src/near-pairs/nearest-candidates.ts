// Each row's nearest candidates, approximately: a row looks only in the cells whose centres are
// nearest to it, and goes by the screen's distances.
import { NearestLists } from "@greedi/kernels";
import { positions } from "../elements.ts";
import type { CellSource } from "./cells.ts";
import { loadPoints, type Queries } from "./queries.ts";

/** How far a search goes. */
export interface Breadth {
  /** How many candidates each row keeps. */
  neighbours: number;
  /** How many cells it looks in. */
  probes: number;
}

/** For each cell, the queries that look in it. */
function visitorsByCell(queries: Queries, { map }: CellSource, probes: number): Uint32Array[] {
  const { space, count } = queries;
  const { arena } = space;
  const cells = map.sizes.length;
  const everyone = positions(count);
  if (probes >= cells) return new Array(cells).fill(everyone);
  return arena.scoped(() => {
    const nearest = new NearestLists(arena, count, probes);
    const numbers = arena.copy(positions(cells));
    const centers = queries.quantize(loadPoints(space, map.centers));
    queries.screen(everyone, centers, (query, codes) =>
      nearest.offer(query, codes, cells, numbers),
    );
    const visitors = Array.from({ length: cells }, (): number[] => []);
    for (const query of everyone)
      for (const cell of nearest.read(query)) visitors[cell].push(query);
    return visitors.map((some) => Uint32Array.from(some));
  });
}

/** The lists name candidates by their indices. They lie in the arena. */
export function nearestCandidates(
  queries: Queries,
  candidates: CellSource,
  { neighbours, probes }: Breadth,
): NearestLists {
  const { space } = queries;
  const { arena } = space;
  const visitors = visitorsByCell(queries, candidates, probes);
  const nearest = new NearestLists(arena, queries.count, neighbours);
  for (const [cell, some] of visitors.entries()) {
    if (some.length === 0) continue;
    arena.scoped(() => {
      const { rows, index } = candidates.load(cell);
      const numbers = arena.copy(index);
      queries.screen(some, queries.quantize(space.load(rows)), (query, codes) =>
        nearest.offer(query, codes, rows.count, numbers),
      );
    });
  }
  return nearest;
}
