import { sum, TaskError } from "@greedi/core";
import { ArenaFullError } from "@greedi/kernels";
import { type Derived, specWith } from "../derived.ts";
import type { JobSpec } from "../spec.ts";
import { sizeText } from "../task-memory.ts";
import { assignToBlocks, divideBlock, placeBlocks } from "./cells.ts";
import { certify, offer } from "./certify.ts";
import { chooseByLists } from "./choose-by-lists.ts";
import { identify } from "./identify.ts";
import { kMeansStep, nominateByKMeans } from "./k-means.ts";
import { listNearest } from "./list-neighbours.ts";
import { move, nominate } from "./medoids.ts";
import { swapInMissed } from "./missed-rows.ts";
import { caps, gains, list } from "./near-pairs.ts";
import { optimize, relax } from "./optimize.ts";
import { fingerprintPicks } from "./picked-rows.ts";
import { prune } from "./prune.ts";
import { cover, describeSets, measureSets } from "./radius.ts";
import { score } from "./score.ts";
import { scoreCells } from "./score-cells.ts";
import { select, swap } from "./select.ts";
import { tally } from "./tally.ts";
import { trim } from "./trim.ts";
import { whole } from "./whole.ts";
import { type Host, Workspace } from "./workspace.ts";

/**
 * Each is a pure function of the job's spec, its own work and the stored blobs. It returns a small
 * summary.
 */
const TASKS = {
  select,
  swap,
  prune,
  score,
  tally,
  nominate,
  move,
  offer,
  certify,
  caps,
  list,
  optimize,
  gains,
  relax,
  whole,
  trim,
  identify,
  placeBlocks,
  assignToBlocks,
  divideBlock,
  measureSets,
  cover,
  describeSets,
  listNearest,
  chooseByLists,
  kMeansStep,
  nominateByKMeans,
  swapInMissed,
  scoreCells,
  fingerprintPicks,
};

export type TaskKind = keyof typeof TASKS;
export type WorkOf<K extends TaskKind> =
  Parameters<(typeof TASKS)[K]> extends [unknown, infer Work] ? Work : null;
export type SummaryOf<K extends TaskKind> = ReturnType<(typeof TASKS)[K]>;

/** Plain JSON. */
export interface Task {
  /** Unique within its job. */
  id: string;
  role: "mapper" | "reducer";
  shard?: number;
  kind: TaskKind;
  work: unknown;
  /** What earlier rounds stored in place of the job's own data. */
  derived?: Derived;
}

/** Plain JSON. */
export interface TaskOutcome {
  summary: unknown;
  bytesRead: number;
  bytesWritten: number;
}

export interface TaskOutput {
  outcome: TaskOutcome;
  blobs: [name: string, bytes: Uint8Array][];
}

export function runTask(spec: JobSpec, { id, kind, work, derived }: Task, host: Host): TaskOutput {
  const missing = spec.plugins.find((name) => !host.plugins.has(name));
  if (missing)
    throw new TaskError(
      `the job needs plugin "${missing}": start every worker with --plugin and its path`,
    );
  const workspace = new Workspace(specWith(spec, derived), id, host);
  try {
    const summary = host.arena.scoped(() => TASKS[kind](workspace, work as never));
    const { bytesRead, written: blobs } = workspace;
    const bytesWritten = sum(blobs.map(([, bytes]) => bytes.length));
    // Through JSON, so that plans see the same summary on every runner.
    return {
      outcome: { summary: JSON.parse(JSON.stringify(summary)), bytesRead, bytesWritten },
      blobs,
    };
  } catch (error) {
    if (!(error instanceof ArenaFullError)) throw error;
    throw new TaskError(`task ${id} needs more than its ${sizeText(spec.memory)}: raise --memory`);
  }
}
