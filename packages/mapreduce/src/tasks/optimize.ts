// The reducers that work on near pairs: see plans/pair-pass.ts.
import {
  type Elements,
  joinLists,
  lazyGreedy,
  leastObjective,
  mostWanted,
  optimize as optimizeTable,
  PairTable,
  type Question,
  questionOf,
  relaxationOf,
  restart,
  sum,
  take,
  union,
} from "@greedi/core";
import { demandFor } from "./demand.ts";
import type { Caps, Core, Gains } from "./near-pairs.ts";
import { type Choice, indicesOf, positionsOf, type Workspace } from "./workspace.ts";

export const MULTIPLIERS_SUFFIX = ".multipliers";
const SUPPORT_SUFFIX = ".support";

/** However few pairs there are, more steps of the bound gain next to nothing. */
const MOST_STEPS = 1000;
/** A step spends about as long on a row as on this many pairs. */
const PAIRS_PER_ROW = 8;
/** Candidates of which the bound takes less than this share need not be listed again. */
const LEAST_SHARE = 1e-3;
/** How many of the relaxation's selections, each without the ones before, are listed next. */
const WANTED_LAYERS = 32;

function joined(arrays: ArrayLike<number>[]): Float64Array {
  const all = new Float64Array(sum(arrays.map(({ length }) => length)));
  let at = 0;
  for (const array of arrays) {
    all.set(array, at);
    at += array.length;
  }
  return all;
}

/** The job's question about `size` candidates, whose attributes come in parts. */
function questionAbout(
  { spec }: Workspace,
  { isWhole, allowedLoss }: Caps,
  parts: Pick<Elements, "attributes">[],
  size: number,
): Question {
  const attributes = spec.columns.map((_, at) => joined(parts.map((part) => part.attributes[at])));
  const question = questionOf(spec.limits, attributes);
  if (allowedLoss === undefined) return { ...question, isWhole };
  const column = spec.target?.cost;
  const costs = column === undefined ? new Float64Array(size).fill(1) : attributes[column];
  const cover = { costs, allowedLoss: isWhole ? Math.floor(allowedLoss) : allowedLoss };
  return { ...question, cover, isWhole: costs.every(Number.isSafeInteger) };
}

/** The elements of these indices, in Greedy's order, so that every prefix is a good answer. */
function choiceOf(workspace: Workspace, indices: number[]): Choice {
  const { spec } = workspace;
  const found = spec.input.sizes.map((_, shard) => {
    const part = workspace.part(spec.input, shard);
    return take(
      part,
      positionsOf(part, indices).filter((position) => position >= 0),
    );
  });
  const elements = workspace.candidates([union(found)]);
  const problem = workspace.problem(elements, demandFor(workspace, { kind: "sample" }, elements));
  const { arena, oracle, open, size } = problem;
  restart(problem);
  const unlimited = { allows: () => true, add() {} };
  const { picks } = lazyGreedy(oracle, unlimited, { arena, among: open, size, floor: 0 });
  return { elements: take(elements, picks), picks: indicesOf(elements, picks) };
}

export interface OptimizeWork {
  caps: string;
  lists: string[];
  /** The bound gets this many steps, or more if they visit fewer pairs than `visits` in all. */
  steps: number;
  visits: number;
  /** An earlier task of this kind, whose multipliers it goes on from. */
  earlier?: string;
}

export interface OptimizeSummary {
  /** Whether it stored other picks than the answer's. */
  isChanged: boolean;
  /** Their loss or cost on the listed pairs, which is at most the true one. */
  objective?: number;
  /** On that of any picks among the listed candidates. With it, the multipliers are stored. */
  bound?: number;
}

export function optimize(workspace: Workspace, work: OptimizeWork): OptimizeSummary {
  const caps = workspace.read<Caps>(work.caps);
  const cores = [caps.picks, ...workspace.readAll<Core[]>(work.lists).flat()];
  const lists = joinLists(cores);
  const table = new PairTable(lists, caps.caps);
  const question = questionAbout(workspace, caps, cores, table.candidates);
  const affordable = work.visits / (lists.items.length + PAIRS_PER_ROW * caps.caps.length);
  const steps = Math.max(work.steps, Math.min(MOST_STEPS, affordable));
  const start = [...caps.picks.candidates.keys()];
  const earlier = work.earlier
    ? workspace.read<Float64Array>(work.earlier + MULTIPLIERS_SUFFIX)
    : undefined;
  const { picks, objective, duals } = optimizeTable(table, question, start, steps, earlier);

  if (duals) {
    const support = lists.candidates.filter((_, place) => duals.shares[place] >= LEAST_SHARE);
    workspace.write(duals.multipliers, MULTIPLIERS_SUFFIX);
    workspace.write(support, SUPPORT_SUFFIX);
  }
  const isSame = picks.length === start.length && picks.every((pick) => pick < start.length);
  const isChanged = picks.length > 0 && !isSame;
  const indices = picks.map((pick) => lists.candidates[pick]);
  if (isChanged) workspace.write(choiceOf(workspace, indices));
  const reached = Number.isFinite(objective) ? objective : undefined;
  return { isChanged, objective: reached, bound: duals?.bound };
}

export interface RelaxWork {
  caps: string;
  /** The `optimize` task whose multipliers the gains are for. */
  optimized: string;
  gains: string[];
}

/** Returns the bound that every candidate's gain gives, and stores which ones to list next. */
export function relax(workspace: Workspace, work: RelaxWork): number {
  const shards = workspace.readAll<Gains>(work.gains);
  const gains = joined(shards.map((shard) => shard.gains));
  const indices = joined(shards.map(({ index }) => index));
  const question = questionAbout(workspace, workspace.read(work.caps), shards, gains.length);
  const total = sum(workspace.read<Float64Array>(work.optimized + MULTIPLIERS_SUFFIX));
  const relaxation = relaxationOf(question);
  const wanted = mostWanted(relaxation, gains, total, WANTED_LAYERS).map((at) => indices[at]);
  const support = workspace.read<Uint32Array>(work.optimized + SUPPORT_SUFFIX);
  workspace.write(Uint32Array.from(new Set([...support, ...wanted])));
  return leastObjective(question, relaxation(gains, total).bound);
}
