// Steps of k-means from some picks, each on other shards, and then the rows nearest to the centres.
// A step is one round: its tasks store sums, and those of the next round add them up for themselves.
import { type Elements, KMeans, spaceOf, takeRows } from "@greedi/core";
import { loadRows } from "./cells.ts";
import { Contest } from "./medoids.ts";
import { type Choice, positionsOf, type Workspace } from "./workspace.ts";

export interface KMeansWork {
  /** The blob of the picks that k-means started from. */
  start: string;
  /** The tasks of the step before. */
  steps: string[];
  parts: number[];
}

function centersOf(workspace: Workspace, { start, steps }: KMeansWork): KMeans {
  const choice = workspace.read<Choice>(start);
  const elements = workspace.candidates([choice.elements]);
  const order = positionsOf(elements, [...choice.picks, ...workspace.spec.initial]);
  const space = spaceOf(workspace.context());
  const kMeans = new KMeans(space, takeRows(elements.rows, order), choice.picks.length);
  for (const step of steps) kMeans.addSums(workspace.read(step));
  kMeans.moveCenters();
  return kMeans;
}

function forEachShard(workspace: Workspace, parts: number[], use: (shard: Elements) => void): void {
  for (const part of parts) {
    const stored = workspace.storedPart(workspace.spec.input, part);
    workspace.borrowing(() => use(loadRows(workspace, "input", stored)));
  }
}

export function kMeansStep(workspace: Workspace, work: KMeansWork): null {
  const kMeans = centersOf(workspace, work);
  forEachShard(workspace, work.parts, ({ rows }) => kMeans.addRows(rows));
  workspace.write(kMeans.sums);
  return null;
}

/** Stores what the `move` task reads. */
export function nominateByKMeans(workspace: Workspace, work: KMeansWork): null {
  const kMeans = centersOf(workspace, work);
  const contest = new Contest(kMeans.movable);
  forEachShard(workspace, work.parts, (shard) => {
    const { owners, distances } = kMeans.nearest(shard.rows);
    contest.enter(owners, shard.index, distances);
    contest.keep(shard);
  });
  workspace.write(contest.finish());
  return null;
}
