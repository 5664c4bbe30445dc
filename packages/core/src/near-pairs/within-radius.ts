// Every pair within a radius, and no other.
//
// By the triangle inequality, a query has no pair in a cell whose centre is further away than the
// radius and the cell's own radius together. The screen's lower bounds rule out those cells, and
// then most rows of the others. What is left is measured in float64. In many dimensions few cells
// are ruled out, which costs time and no more memory.
import { type Elements, positions } from "../elements.ts";
import type { Space } from "../geometry/space.ts";
import type { Rows } from "../rows.ts";
import { type CellMap, type CellSource, TRIANGLE_MARGIN } from "./cell-map.ts";
import { loadPoints, Queries, Shortlist } from "./queries.ts";

/** A distance that exceeds the radius by this share or less is the radius, but for rounding. */
const ROUNDING = 1e-12;
/** Vectors of unit length are rounded, so that two of one direction may lie this far apart. */
const UNIT_ROUNDING = 1e-14;

/** Is shown one query's pairs in one cell: positions in the cell, and their squared distances. */
export type PairVisitor = (query: number, cell: Elements, pairs: Shortlist) => void;

/** The largest distance that counts as within the radius. */
export function withRounding(radius: number): number {
  return radius * (1 + ROUNDING);
}

/** The largest Euclidean distance between two vectors whose rows are within the radius. */
function reachOf(space: Space, radius: number): number {
  const reach = Math.sqrt(space.rule.toSquared(withRounding(radius)));
  return space.hasUnitVectors ? reach + UNIT_ROUNDING : reach;
}

/** The cells that come within `reach` of the ball around all the queries. */
function cellsNearAny(queries: Queries, map: CellMap, reach: number): Uint32Array {
  const { space, vectors } = queries;
  return space.arena.scoped(() => {
    const middle = space.arena.point(space.width);
    vectors.decode(0, middle);
    const spread = Math.sqrt(vectors.farthestFrom(middle));
    const squares = loadPoints(space, map.centers).distancesTo(middle);
    return positions(squares.length).filter(
      (cell) => Math.sqrt(squares[cell]) <= TRIANGLE_MARGIN * (spread + reach + map.radii[cell]),
    );
  });
}

/** Visits the pairs cell by cell. */
export function visitPairsWithin(
  space: Space,
  rows: Rows,
  source: CellSource,
  radius: number,
  visit: PairVisitor,
): void {
  const { arena } = space;
  const { map } = source;
  if (rows.count === 0 || map.sizes.length === 0) return;
  const reach = reachOf(space, radius);
  const squaredReach = reach * reach;

  function searchCell(queries: Queries, visitors: Uint32Array, members: Elements): void {
    const targets = space.load(members.rows);
    const pairs = new Shortlist(space, targets.count);
    const limit = queries.highestCode(squaredReach);
    queries.screen(visitors, queries.quantize(targets), (query, codes) => {
      pairs.fill(codes, 0, targets.count, limit);
      if (pairs.count === 0) return;
      queries.measure(query, targets, pairs);
      pairs.keepAtMost(squaredReach);
      if (pairs.count > 0) visit(query, members, pairs);
    });
  }

  arena.scoped(() => {
    const queries = new Queries(space, rows);
    const cells = cellsNearAny(queries, map, reach);
    const centers = queries.quantize(loadPoints(space, map.centers));
    const visitors = new Shortlist(space, queries.count);
    queries.screenFrom(centers, cells, (cell, codes) => {
      const farthest = TRIANGLE_MARGIN * (reach + map.radii[cell]);
      visitors.fill(codes, 0, queries.count, queries.highestCode(farthest * farthest));
      if (visitors.count === 0) return;
      source.withCell(cell, (members) =>
        arena.scoped(() => searchCell(queries, visitors.places(), members)),
      );
    });
  });
}
