import { type Stop, sum } from "@greedi/core";
import type { Result } from "../result.ts";
import { type JobSpec, represented } from "../spec.ts";
import type { Finalist, ScoreWork } from "../tasks/score.ts";
import type { Tally } from "../tasks/tally.ts";
import type { Proof } from "./proof.ts";
import { type Done, type Plan, round, single } from "./rounds.ts";
import type { Search } from "./search.ts";

/** Scoring a shard is quick, so a task takes several: enough for at least this many rows. */
const FEWEST_ROWS = 4096;
/**
 * One reducer adds up the tasks' sums. So that neither it nor a task outgrows the other, a task
 * takes this many times the square root of all the rows.
 */
const ROWS_PER_ROOT = 16;

/** The best finalist, with exact gains. */
export interface Scored extends Done<Tally> {
  /** The tasks that scored it, one for each of `partGroups`. */
  scores: string[];
}

/** A job's answer, and how it came about. */
export interface Found {
  answer: Scored;
  /** The answer as the search gave it, unless the job has a target. */
  unrefined?: Scored;
  /** What the tight bound showed, if it was raised. */
  proof?: Proof;
  search: Search;
  /** Why the answer has no more picks. */
  stop: Stop;
  target?: Result["target"];
}

export function partGroups(spec: JobSpec): number[][] {
  if (!spec.traits.sumsOverRows) return [[]];
  // Rows that are stored in cells are scored block by block.
  const { sizes } = spec.cells?.demand ?? represented(spec);
  const parts = sizes.flatMap((size, part) => (size > 0 ? [part] : []));
  const rows = sum(sizes);
  const rowsPerTask = Math.max(FEWEST_ROWS, ROWS_PER_ROOT * Math.sqrt(rows));
  const tasks = Math.max(1, Math.floor(rows / rowsPerTask));
  const each = Math.ceil(parts.length / tasks);
  return Array.from({ length: Math.ceil(parts.length / each) }, (_, group) =>
    parts.slice(group * each, (group + 1) * each),
  );
}

export interface ScoreOptions extends Partial<Pick<ScoreWork, "forMedoids" | "worstServed">> {
  /** The parts of each task. Default: `partGroups`, which has every row. */
  groups?: number[][];
}

export function* scoreAll(
  spec: JobSpec,
  finalists: Finalist[],
  { groups = partGroups(spec), forMedoids = false, worstServed }: ScoreOptions = {},
): Plan<string[]> {
  const works = groups.map((parts) => ({ finalists, parts, forMedoids, worstServed }));
  return (yield* round("score", "mapper", spec.cells ? "scoreCells" : "score", works)).map(
    ({ blob }) => blob,
  );
}

export function* judge(spec: JobSpec, finalists: Finalist[], options?: ScoreOptions): Plan<Scored> {
  const scores = yield* scoreAll(spec, finalists, options);
  return { ...(yield* single("tally", "tally", { finalists, scores })), scores };
}
