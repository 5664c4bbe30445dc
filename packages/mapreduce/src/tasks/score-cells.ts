// The `score` task for rows that are stored in cells. Its sums are as exact, but most picks are
// never compared with most rows.
import {
  addAll,
  ClusterCenters,
  concatenated,
  createOracle,
  type Elements,
  positionOf,
  sum,
  sumClusters,
  union,
} from "@greedi/core";
import type { CellLayout } from "../spec.ts";
import { CellReader } from "./cell-reader.ts";
import { OWNERS_SUFFIX, readFinalists, type ScoreSums, type ScoreWork } from "./score.ts";
import { ServingPicks } from "./serving-picks.ts";
import { type Choice, positionsOf, type Workspace } from "./workspace.ts";
import { WorstServed, worstServedSuffix } from "./worst-served.ts";

/** What the rows of some blocks come to. The arrays go by row, cell after cell. */
interface ServedRows {
  index: Uint32Array;
  owners: Int32Array;
  distances: Float64Array;
  weights: Float64Array;
}

/** The elements of a block, in order of index. */
export function blockElements(workspace: Workspace, block: number): Elements {
  const reader = new CellReader(workspace, "demand");
  return reader.open(union(reader.cellsOf(block).map((cell) => reader.stored(cell))));
}

/** The owners of a block's rows in the order of `blockElements`, counted from the first pick. */
function ownersByIndex({ index, owners }: ServedRows, first: number): Int32Array {
  const sorted = index.slice().sort();
  const ordered = new Int32Array(index.length);
  for (const [row, owner] of owners.entries())
    ordered[positionOf(sorted, index[row])] = owner - first;
  return ordered;
}

function serveBlock(
  workspace: Workspace,
  reader: CellReader,
  block: number,
  picks: ServingPicks,
  { centers, worst }: { centers?: ClusterCenters; worst?: WorstServed },
): ServedRows {
  const first = workspace.spec.initial.length;
  const cells = reader
    .cellsOf(block)
    .map((cell) => ({ cell, elements: reader.open(reader.stored(cell)) }));
  const served = picks.serve(reader.map, cells);
  for (const { rows, owners } of served)
    centers?.add(
      rows,
      owners.map((owner) => owner - first),
    );
  for (const [place, { rows, distances }] of served.entries()) {
    worst?.offer(cells[place].elements, distances, rows.weights);
  }
  const weights = served.map(({ rows }) => rows.weights ?? new Float64Array(rows.count).fill(1));
  return {
    index: concatenated(
      Uint32Array,
      cells.map(({ elements }) => elements.index),
    ),
    owners: concatenated(
      Int32Array,
      served.map(({ owners }) => owners),
    ),
    distances: concatenated(
      Float64Array,
      served.map(({ distances }) => distances),
    ),
    weights: concatenated(Float64Array, weights),
  };
}

/** What `--scores` adds for each initial element and pick, on these blocks' share of the rows. */
function additions(
  workspace: Workspace,
  elements: Elements,
  picks: number[],
  blocks: number[],
): number[] {
  const { initial, cells, settings } = workspace.spec;
  if (!settings.scores) return new Array(initial.length + picks.length).fill(0);
  const { sizes } = (cells as CellLayout).demand;
  const share = sum(blocks.map((block) => sizes[block])) / sum(sizes);
  const oracle = createOracle(workspace.terms.slice(1), elements, workspace.context(), share);
  return addAll(oracle, positionsOf(elements, [...initial, ...picks]));
}

function scoreChoice(
  workspace: Workspace,
  choice: Choice,
  { parts: blocks, forMedoids }: ScoreWork,
  worst?: WorstServed,
): { sums: ScoreSums; owners: Int32Array[] } {
  const { initial, settings } = workspace.spec;
  const first = initial.length;
  const count = choice.picks.length;
  const reader = new CellReader(workspace, "demand");
  const elements = workspace.candidates([choice.elements]);
  const picks = new ServingPicks(workspace, elements, choice.picks);
  const centers = forMedoids ? new ClusterCenters(picks.space, count) : undefined;
  const served = blocks.map((block) =>
    workspace.borrowing(() => serveBlock(workspace, reader, block, picks, { centers, worst })),
  );
  const { sizes, weights, distance } = sumClusters(
    concatenated(
      Int32Array,
      served.map(({ owners }) => owners),
    ),
    concatenated(
      Float64Array,
      served.map(({ distances }) => distances),
    ),
    concatenated(
      Float64Array,
      served.map(({ weights }) => weights),
    ),
    first,
    count,
  );
  const scale = picks.space.similarityPerDistance / workspace.context().statistics.represented;
  const added = additions(workspace, elements, choice.picks, blocks);
  const gains = picks.falls().map((fall, rank) => scale * fall + added[rank]);
  const sums = {
    initialValue: sum(gains.subarray(0, first)),
    gains: gains.subarray(first),
    deficit: scale * distance - sum(added),
    distance,
    unserved: settings.within ? picks.unserved : 0,
    sizes,
    weights,
    centerSums: centers?.sums.slice() ?? new Float64Array(),
  };
  return { sums, owners: forMedoids ? served.map((rows) => ownersByIndex(rows, first)) : [] };
}

export function scoreCells(workspace: Workspace, work: ScoreWork): null {
  const scored = work.finalists.map((finalist, place) => {
    const [choice] = readFinalists(workspace, [finalist]);
    const worst = work.worstServed ? new WorstServed(work.worstServed) : undefined;
    const sums = workspace.arena.scoped(() => scoreChoice(workspace, choice, work, worst));
    if (worst) workspace.writeChoice(worst.finish(), worstServedSuffix(place));
    return sums;
  });
  workspace.write(scored.map(({ sums }) => sums));
  if (work.forMedoids)
    workspace.write(
      scored.map(({ owners }) => owners),
      OWNERS_SUFFIX,
    );
  return null;
}
