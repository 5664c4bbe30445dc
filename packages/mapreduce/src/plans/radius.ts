// The rounds that find each element's set of rows within the radius.
import { radiusTooLarge, sum, UsageError } from "@greedi/core";
import type { DerivedSets } from "../derived.ts";
import { type CellLayout, type JobSpec, type NearPairs, represented } from "../spec.ts";
import { sizeText } from "../task-memory.ts";
import { type Covers, type CoverWork, mostPairsPerTask } from "../tasks/radius.ts";
import { groupsUpTo } from "./cells.ts";
import { type Plan, round, single } from "./rounds.ts";

/** A task holds a set's item twice while it joins its pieces, and some more for each set. */
const BYTES_PER_PAIR = 8;
const BYTES_PER_SET = 96;
/** The shares of a task's memory for a mapper's sets, and for a reducer's. */
const SHARD_SHARE = 0.8;
const CANDIDATE_SHARE = 0.6;
/** A job may list as many pairs as one task can hold, or else this many for each element. */
const MOST_PAIRS_PER_ELEMENT = 256;
/** So many sets tell well enough whether the radius is far too large. */
const TRIAL_SETS = 256;
const TRIAL_MARGIN = 1.5;

function mostPairs({ memory, n }: JobSpec): number {
  return Math.max(Math.floor((SHARD_SHARE * memory) / BYTES_PER_PAIR), MOST_PAIRS_PER_ELEMENT * n);
}

function refusal(spec: JobSpec, pairs: string): UsageError {
  return radiusTooLarge(spec.settings.parameters.radius as number, pairs);
}

/** Spares the whole search where a trial shows that it would be in vain. */
function* tryRadius(spec: JobSpec): Plan<void> {
  const mayBeTooMany = spec.n * sum(represented(spec).sizes) > mostPairs(spec);
  // The shards of `greedi` are no random samples.
  if (!mayBeTooMany || !spec.traits.sumsOverRows || spec.algorithm === "greedi") return;
  const { summary: meanSize } = yield* single("trial", "measureSets", { candidates: TRIAL_SETS });
  if (meanSize === null) throw refusal(spec, `more than ${mostPairsPerTask(spec.memory)}`);
  const pairs = meanSize * spec.n;
  if (pairs > TRIAL_MARGIN * mostPairs(spec)) {
    throw refusal(spec, `about ${Number(pairs.toPrecision(2))}`);
  }
}

/** The totals of every `count`-th entry. */
function merged(values: number[], count: number): number[] {
  const totals = new Array<number>(count).fill(0);
  for (const [place, value] of values.entries()) totals[place % count] += value;
  return totals;
}

/** As few shards as fit, unless the user chose their number. One shard gives Greedy's own picks. */
function shardCount(spec: JobSpec, pairs: number[]): number {
  const bytes = pairs.map(
    (count, at) => BYTES_PER_PAIR * count + BYTES_PER_SET * spec.input.sizes[at],
  );
  const fits = (count: number): boolean =>
    merged(bytes, count).every((total) => total <= SHARD_SHARE * spec.memory);
  const { keepsShards } = spec.nearPairs as NearPairs;
  for (let count = keepsShards ? spec.shards : 1; count <= spec.shards; count++) {
    if (fits(count)) return count;
  }
  throw new UsageError(
    `a shard's pairs within the radius would not fit in ${sizeText(spec.memory)}: ` +
      "lower --radius, raise --memory, or give more --shards",
  );
}

/** Greedy prefers large sets, so a pick is taken to be as large as the set of a random pair. */
function reducerCandidates(spec: JobSpec, covers: Covers[], pairs: number): number {
  const pickSize = sum(covers.map(({ squares }) => squares)) / Math.max(1, pairs);
  return Math.floor((CANDIDATE_SHARE * spec.memory) / (BYTES_PER_PAIR * pickSize + BYTES_PER_SET));
}

function coverWorks({ cells, input, nearPairs }: JobSpec): CoverWork[] {
  if (cells) return (cells as CellLayout).candidates.blocks.map((_, block) => ({ block }));
  const { blockRows } = nearPairs as NearPairs;
  const groups = groupsUpTo(blockRows, [...input.sizes.keys()], (shard) => input.sizes[shard]);
  return groups.map((shards) => ({ shards }));
}

export function* findSets(spec: JobSpec): Plan<DerivedSets> {
  yield* tryRadius(spec);
  const mapped = yield* round("search", "mapper", "cover", coverWorks(spec));
  const covers = mapped.flatMap(({ summary }) => summary ?? []);
  if (covers.length < mapped.length) {
    throw refusal(spec, `more than ${mostPairsPerTask(spec.memory)}`);
  }
  const byShard = spec.input.sizes.map((_, shard) => sum(covers.map(({ pairs }) => pairs[shard])));
  const pairs = sum(byShard);
  if (pairs > mostPairs(spec) && spec.traits.sumsOverRows) throw refusal(spec, `${pairs}`);
  const shards = shardCount(spec, byShard);

  const mappers = mapped.map(({ blob }) => blob);
  const described = yield* single("weigh", "describeSets", { mappers });
  const candidates = Math.max(2, reducerCandidates(spec, covers, pairs));
  return {
    input: {
      name: "sets",
      pieces: mappers.length,
      sizes: merged(spec.input.sizes, shards),
      bytes: Uint32Array.BYTES_PER_ELEMENT * pairs,
      writtenBy: { tasks: mappers, parts: spec.shards },
    },
    describedBy: described.blob,
    capacity: { ...spec.capacity, root: candidates, branch: candidates },
    unreached: described.summary,
  };
}
