// The rows within a radius of each of some candidates, found in one task.
import { positions } from "../elements.ts";
import { UsageError } from "../errors.ts";
import type { WeightedRows } from "../geometry/demand.ts";
import type { Space } from "../geometry/space.ts";
import { type CellSource, mapOf } from "../near-pairs/cell-map.ts";
import { CELL_ROWS, divide } from "../near-pairs/divide.ts";
import { PairCollector, TooManyPairs } from "../near-pairs/pair-collector.ts";
import { visitPairsWithin, withRounding } from "../near-pairs/within-radius.ts";
import { randomStream } from "../random.ts";
import { concatenated, takeRows } from "../rearrange.ts";
import type { Rows, SparseRows } from "../rows.ts";
import type { DistanceTable } from "./nearest-table.ts";
import { type ObjectiveContext, spaceOf } from "./objective.ts";

/** A row and a distance, which are held twice while they are sorted by candidate. */
const PAIR_BYTES = 24;

export interface Covered {
  /** For each candidate, the rows within the radius, with their distances as its values. */
  sets: SparseRows;
  weights?: Float64Array;
}

/** The refusal of a radius. `pairs` says how many it takes in. */
export function radiusTooLarge(radius: number, pairs: string): UsageError {
  return new UsageError(
    `--radius ${radius} takes in ${pairs} pairs of rows, which is too many to list: ` +
      "lower --radius, or raise --memory",
  );
}

/** Visits the entries of a table's first `count` candidates that are within the radius. */
export function visitWithin(
  table: DistanceTable,
  count: number,
  radius: number,
  visit: (candidate: number, row: number, distance: number) => void,
): void {
  const limit = withRounding(radius);
  for (let candidate = 0; candidate < count; candidate++) {
    const { distances, rows } = table.from(candidate);
    for (let entry = 0; entry < distances.length; entry++) {
      if (distances[entry] <= limit) visit(candidate, rows ? rows[entry] : entry, distances[entry]);
    }
  }
}

function collect(
  { arena }: ObjectiveContext,
  radius: number,
  search: (pairs: PairCollector) => void,
): PairCollector {
  const pairs = new PairCollector(arena.available / PAIR_BYTES, true);
  try {
    search(pairs);
    return pairs;
  } catch (error) {
    throw error instanceof TooManyPairs ? radiusTooLarge(radius, `more than ${error.most}`) : error;
  }
}

export function coveredInTable(
  table: DistanceTable,
  count: number,
  radius: number,
  context: ObjectiveContext,
): Covered {
  const found = collect(context, radius, (pairs) =>
    visitWithin(table, count, radius, (candidate, row, distance) =>
      pairs.add(candidate, row, distance),
    ),
  );
  return { sets: found.finish(count, table.rowCount), weights: table.weights };
}

/** Cells in memory. The members' indices are their positions, counted from `first`. */
function inCells(space: Space, rows: Rows, first: number): CellSource {
  // The pairs are the same whatever the cells are, so the job's seed plays no part.
  const cells = divide(space, rows, CELL_ROWS, randomStream(0, "cells"));
  return {
    map: mapOf(cells),
    withCell(cell, use) {
      const { members } = cells[cell];
      const index = members.map((position) => first + position);
      use({ index, rows: takeRows(rows, members), attributes: [] });
    },
  };
}

function weightsOf({ count, weights }: WeightedRows, factor: number): Float64Array {
  return Float64Array.from(positions(count), (row) => factor * (weights?.[row] ?? 1));
}

export function coveredInSpace(
  candidates: Rows,
  radius: number,
  context: ObjectiveContext,
): Covered {
  const space = spaceOf(context);
  const weights: Float64Array[] = [];
  let rowCount = 0;
  const found = collect(context, radius, (pairs) => {
    for (const part of context.demand) {
      const rows = part.load();
      const cells = inCells(space, rows, rowCount);
      visitPairsWithin(space, candidates, cells, radius, (candidate, { index }, near) => {
        for (let entry = 0; entry < near.count; entry++) {
          const distance = space.rule.fromSquared(near.distances[entry]);
          pairs.add(candidate, index[near.slotAt(entry)], distance);
        }
      });
      weights.push(weightsOf(rows, part.weight));
      rowCount += rows.count;
    }
  });
  return {
    sets: found.finish(candidates.count, rowCount),
    weights: concatenated(Float64Array, weights),
  };
}
